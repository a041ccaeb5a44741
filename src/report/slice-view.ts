import { describePoint } from '../errors.js';
import type { Point3 } from '../geometry/patch.js';
import { along3, cross3, dot3, pointAt3, unit3 } from '../geometry/space.js';
import type { Mesh } from '../mesh/mesh.js';
import { Cut, type Plane } from '../post/cut.js';
import { sliceHeights } from '../post/slice.js';
import { Segments } from './path.js';
import { Extent, formatNumber } from './scale.js';
import { clipToPicture } from './sheet.js';
import { frameAround, project, subjectOf, toPicture, type View } from './view.js';
import { facesOn } from './walls.js';

/** Unit vectors to the right of the picture and up it: x and z as nearly as the plane allows, or else y for one. */
function directionsIn(normal: Point3): [right: Point3, up: Point3] {
  const first: Point3 = Math.abs(normal[0]) > 0.8 ? [0, 1, 0] : [1, 0, 0];
  const right = unit3(along3(first, normal, -dot3(first, normal)));
  const up = cross3(normal, right);
  const sign = Math.sign(Math.abs(up[2]) > 0.1 ? up[2] : up[1]);
  return [right, along3([0, 0, 0], up, sign)];
}

function nameOf(direction: Point3): string {
  const axis = direction.findIndex((component) => component > 1 - 1e-12);
  return axis < 0 ? describePoint(direction.map((component) => Number(component.toFixed(3)))) : 'xyz'[axis];
}

export function describePlane({ point, normal }: Plane): string {
  const axes = [0, 1, 2].filter((axis) => normal[axis] !== 0);
  return axes.length === 1
    ? `${'xyz'[axes[0]]} = ${formatNumber(point[axes[0]], 5)}`
    : `the plane through ${describePoint(point)} with normal ${describePoint(normal)}`;
}

/** A plane of a 3D mesh, seen face on. In external flow it is framed round the walls that it cuts, or else all walls. */
export function sliceView(mesh: Mesh, walls: readonly number[], values: Float64Array, plane: Plane): View {
  const heights = sliceHeights(mesh, plane);
  const cut = new Cut(mesh, (node) => heights?.[node] ?? 0);
  cut.addSlice();
  const faces = [...facesOn(mesh, walls)];
  const steps = faces.flatMap((face) => cut.stepsAcross(face));
  const directions = directionsIn(unit3(plane.normal));
  const coordinates = cut.coordinates();
  const flat = project(coordinates, directions);
  const { isNear } = subjectOf(mesh, walls);
  const nearby =
    steps.length > 0
      ? steps.flat().flatMap((point) => pointAt3(coordinates, point))
      : faces.flatMap((face) => [...face].flatMap((node) => pointAt3(mesh.coordinates, node)));
  const bounds = [new Extent(), new Extent()];
  for (const [k, value] of (isNear ? project(nearby, directions) : flat).entries()) bounds[k % 2].add(value);
  const frame = frameAround(bounds, isNear ? 0.45 : 0.015);
  const points = toPicture(flat, frame);
  const outline = new Segments();
  for (const [a, b] of steps) outline.add(points[2 * a], points[2 * a + 1], points[2 * b], points[2 * b + 1]);
  const polygons = { offsets: Int32Array.from(cut.offsets), items: Int32Array.from(cut.items) };
  const [right, up] = directions.map(nameOf);
  return {
    height: frame.height,
    sheets: [clipToPicture({ points, values: cut.sample(values), polygons, seams: cut.seams() }, frame.height)],
    walls: outline.takePath(),
    caption: `${isNear ? 'Near the walls' : 'The whole slice'}, with ${right} to the right and ${up} up.`,
  };
}
