// Whether the 3D view is shown.

import {view} from '../drawing/view.js';
import {renderer} from './renderer.js';

/** @import {World} from '../worlds/world.js' */

/** @param {World} world */
export const wants3d = ({shape}) => view.mode === '3d' && shape.kind === 'navmesh';

/** @param {World} world */
export const shows3d = (world) => wants3d(world) && renderer() !== null;
