import { cornersOn, type Mesh } from '../mesh/mesh.js';
import { boundsOf, diagonal } from './walls.js';

/** The plane, normal to y or z, that stands behind the walls in a 3D view. */
export interface Backdrop {
  readonly axis: number;
  readonly position: number;
  /** 1 if it is seen from greater coordinates, -1 if from lesser. */
  readonly side: number;
  /** The boundary that lies in the plane. Without one, the cells are sliced. */
  readonly boundary?: number;
}

/** A flat boundary at one end of the walls' span, as a symmetry plane is; failing that, a slice through the middle. */
export function chooseBackdrop(mesh: Mesh, walls: readonly number[]): Backdrop {
  const wallNodes = cornersOn(mesh, walls);
  const body = boundsOf(mesh, wallNodes.length > 0 ? wallNodes : mesh.faces.nodes);
  const tolerance = 1e-5 * diagonal(body);
  const candidates = mesh.boundaryNames.flatMap((_, boundary) => {
    if (walls.includes(boundary) || wallNodes.length === 0) return [];
    const bounds = boundsOf(mesh, cornersOn(mesh, [boundary]));
    return [1, 2].flatMap((axis) => {
      const position = bounds[axis].middle;
      const side = position < body[axis].middle ? 1 : -1;
      const gap = Math.abs(position - (side > 0 ? body[axis].low : body[axis].high));
      const fits = bounds[axis].size < tolerance && gap < tolerance && body[axis].size > tolerance;
      return fits ? [{ axis, position, side, boundary }] : [];
    });
  });
  // From +z or from -y, x runs to the right.
  const preferredSide = (axis: number): number => (axis === 2 ? 1 : -1);
  const axis = body[2].size > 1.01 * body[1].size ? 2 : 1;
  const slice = { axis, position: body[axis].middle, side: preferredSide(axis) };
  return candidates.find((plane) => plane.side === preferredSide(plane.axis)) ?? candidates[0] ?? slice;
}
