/** The closed surface of a body of water, from the triangles of its top. */
import { cornersOf, type Mesh, makeElements, nodeCount, type Shell } from '../../mesh/mesh.js';
import { Shape } from '../../mesh/shapes.js';
import { edgeKey } from '../../mesh/surface/sides.js';
import { COAST } from './coast.js';
import { Midpoints } from './midpoints.js';

/** Off the coast, the water is at least this share of `size` deep, or the bottom could touch the top. */
const SHALLOWEST = 0.01;

/** The top is `surface`, at z = 0. The `bottom` meets it on the coast, and upright walls join the two on open sides. */
export function basinShell(top: Mesh, depthAt: (point: Float64Array) => number, size: number): Shell {
  const plan = new Midpoints(2, top.coordinates);
  const faces = Array.from(top.faceBoundary, (boundary, face) => ({
    ends: [...cornersOf(top.faces, face)],
    name: top.boundaryNames[boundary],
  }));
  const coast = faces.filter(({ name }) => name === COAST);
  const shore = new Set(coast.flatMap(({ ends }) => ends));
  const coastEdges = new Set(coast.map(({ ends: [a, b] }) => edgeKey(a, b)));
  /** An edge from shore to shore across the water gets a node, under which the bottom can sink. */
  const wetted = (corners: number[]): number[][] => {
    for (const [i, a] of corners.entries()) {
      const j = (i + 1) % corners.length;
      if (shore.has(a) && shore.has(corners[j]) && !coastEdges.has(edgeKey(a, corners[j])))
        return [i, j].flatMap((end) => wetted(corners.with(end, plan.make(a, corners[j]))));
    }
    return [corners];
  };
  const triangles = Array.from(top.cells.shapes, (_, cell) => wetted([...cornersOf(top.cells, cell)])).flat();
  const sides = faces.flatMap(({ ends, name }) => (name === COAST ? [] : wetted(ends).map((own) => ({ own, name }))));

  const coordinates: number[] = [];
  const onSides = new Set(sides.flatMap(({ own }) => own));
  const columns = Array.from({ length: Math.max(plan.count, nodeCount(top)) }, (_, node) => {
    const point = plan.point(node);
    const depth = Math.max(SHALLOWEST * size, depthAt(point));
    const steps = shore.has(node) ? 0 : onSides.has(node) ? Math.max(1, Math.round(depth / size)) : 1;
    return Array.from({ length: steps + 1 }, (_, k) => coordinates.push(...point, k && (-depth * k) / steps) / 3 - 1);
  });

  const boundaryNames = ['bottom', 'surface', ...new Set(sides.map(({ name }) => name))];
  const corners: number[] = [];
  const faceBoundary: number[] = [];
  const add = (name: string, ...nodes: number[]): void => {
    corners.push(...nodes);
    faceBoundary.push(boundaryNames.indexOf(name));
  };
  for (const triangle of triangles) {
    add('surface', ...triangle.map((node) => columns[node][0]));
    add('bottom', ...triangle.map((node) => columns[node].at(-1) as number).reverse());
  }
  const heightOf = (node?: number): number => (node === undefined ? -Infinity : coordinates[3 * node + 2]);
  for (const { own, name } of sides) {
    const [a, b] = own.map((node) => columns[node]);
    for (let i = 0, j = 0; i + j < a.length + b.length - 2; ) {
      if (heightOf(a[i + 1]) > heightOf(b[j + 1])) add(name, a[i], a[++i], b[j]);
      else add(name, a[i], b[j + 1], b[j++]);
    }
  }
  return {
    dimension: 3,
    coordinates: Float64Array.from(coordinates),
    cells: makeElements([], []),
    faces: makeElements(new Uint8Array(faceBoundary.length).fill(Shape.triangle), corners),
    faceBoundary: Int32Array.from(faceBoundary),
    boundaryNames,
  };
}
