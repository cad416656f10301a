import { createPopcorn } from '../libraries/popcorn.js';

Reflect.set(window, 'Popcorn', createPopcorn());
