import { createPopcorn } from '../stand-ins/popcorn.js';

Reflect.set(window, 'Popcorn', createPopcorn());
