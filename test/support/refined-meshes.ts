import { Hierarchy } from '../../src/adapt/subdivide/hierarchy.js';
import { measureCells } from '../../src/mesh/measure.js';
import { cornersOf, makeElements, meanPoint, nodeCount, nodePoint } from '../../src/mesh/mesh.js';
import { Shape } from '../../src/mesh/shapes.js';
import { sideNodes, topologyOf } from '../../src/mesh/topology.js';
import { boxMesh, seededRandom } from './meshes.js';

/** The unit cube in `size` cubes along each edge, each cut into a regular tetrahedron, which comes first, and four corners. */
export function fiveTetrahedra(size) {
  const box = boxMesh({ dimension: 3, shape: 'box', size });
  const list = [...box.cells.shapes.keys()].flatMap((cube) => {
    const corners = [...cornersOf(box.cells, cube)];
    const steps = (a, b) => nodePoint(box, a).filter((x, d) => x !== nodePoint(box, b)[d]).length;
    const isEven = (node) => Math.round(size * nodePoint(box, node).reduce((a, b) => a + b)) % 2 === 0;
    const tips = corners.filter((node) => !isEven(node));
    return [corners.filter(isEven), ...tips.map((tip) => [tip, ...corners.filter((node) => steps(tip, node) === 1)])];
  });
  const elements = (code, lists) => makeElements(Array(lists.length).fill(code), lists.flat());
  const { volumes } = measureCells({ ...box, cells: elements(Shape.tetrahedron, list) });
  const cells = elements(
    Shape.tetrahedron,
    list.map(([a, b, c, d], cell) => (volumes[cell] > 0 ? [a, b, c, d] : [b, a, c, d])),
  );
  const sides = topologyOf({ ...box, cells, faces: elements(0, []) }).bare.map((side) => [...sideNodes(cells, side)]);
  const faceBoundary = Int32Array.from(sides, (side) => {
    const centre = meanPoint(box, side);
    const axis = centre.findIndex((x) => Math.min(x, 1 - x) < 1e-9);
    return 2 * axis + Math.round(centre[axis]);
  });
  return { ...box, cells, faces: elements(Shape.triangle, sides), faceBoundary };
}

/** The hierarchy with `levels` levels within a ball, and no more than it needs elsewhere. */
export function coverBall(hierarchy, centre, radius, levels) {
  const { mesh } = hierarchy;
  const depths = new Float64Array(nodeCount(mesh)).map(
    (_, node) => radius - Math.hypot(...nodePoint(mesh, node).map((x, d) => x - centre[d])),
  );
  return hierarchy.cover(Array(levels).fill(depths));
}

/** The mean edge cubed over the volume (Speares and Berzins 1997, section 3.5). */
function qualityOf(mesh, cell, volume) {
  const points = Array.from(cornersOf(mesh.cells, cell), (node) => nodePoint(mesh, node));
  let total = 0;
  for (const [k, a] of points.entries())
    for (const b of points.slice(0, k)) total += Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
  return (total / 6) ** 3 / volume;
}

/** The worst regular and the worst closing tetrahedron, as a small ball of some levels visits places in five-cut cubes. */
export function worstQualities(levels, places) {
  const random = seededRandom(levels);
  let hierarchy = Hierarchy.of(fiveTetrahedra(2), [], { interiorNodes: true });
  const worst = { regular: 0, closing: 0, depth: 0 };
  for (let place = 0; place < places; place++) {
    const centre = [random(), random(), random()];
    for (let level = 1; level <= levels; level++) hierarchy = coverBall(hierarchy, centre, 0.9 / 2 ** level, level);
    const { mesh } = hierarchy;
    measureCells(mesh).volumes.forEach((volume, cell) => {
      const kind = cornersOf(mesh.cells, cell)[3] < hierarchy.firstCentre ? 'regular' : 'closing';
      worst[kind] = Math.max(worst[kind], qualityOf(mesh, cell, volume));
    });
    worst.depth = Math.max(worst.depth, hierarchy.depth);
  }
  return worst;
}
