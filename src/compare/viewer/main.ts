import { connectControls } from './controls.js';
import type { ViewerData } from './data.js';
import { byId, Viewer } from './viewer.js';

const data = JSON.parse(byId('data').textContent) as ViewerData;
const viewer = new Viewer(data);
connectControls(viewer, data);
viewer.setView('side');
viewer.seek(data.firstDifference ?? 0);
