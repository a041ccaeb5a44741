import { makeElements, meanPoint } from '../../src/mesh/mesh.js';
import { Shape, shapes, sideShape } from '../../src/mesh/shapes.js';
import { sideNodes, topologyOf } from '../../src/mesh/topology.js';

/** A repeatable stream of numbers in [0, 1). */
export function seededRandom(seed) {
  let state = (seed * 7919 + 104729) % 2147483647;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}

/** Two triangles, split at the corner of lowest rank, so that both cells at a face choose the same diagonal. */
function splitQuad(quad, rank) {
  const low = quad.reduce((best, node, k) => (rank[node] < rank[quad[best]] ? k : best), 0);
  const at = (k) => quad[(low + k) % 4];
  return [
    [at(0), at(1), at(2)],
    [at(0), at(2), at(3)],
  ];
}

function splitCube(corners, style, rank, addCentre) {
  const inward = shapes[Shape.hexahedron].sides.map((side) => side.map((k) => corners[k]).reverse());
  const tetrahedra = (quad, apex) => splitQuad(quad, rank).map((base) => [Shape.tetrahedron, ...base, apex]);
  if (style === 'box') return [[Shape.hexahedron, ...corners]];
  if (style === 'prisms') {
    return ['021465', '032476'].map((prism) => [Shape.prism, ...Array.from(prism, (k) => corners[k])]);
  }
  if (style === 'simplex') {
    const apex = corners.reduce((a, b) => (rank[a] < rank[b] ? a : b));
    return inward.filter((quad) => !quad.includes(apex)).flatMap((quad) => tetrahedra(quad, apex));
  }
  const centre = addCentre();
  return inward.flatMap((quad, k) =>
    k === 3 || k === 5 ? tetrahedra(quad, centre) : [[Shape.pyramid, ...quad, centre]],
  );
}

/**
 * The unit square or cube with `size` cells a side (one number, or one per axis) and the boundaries xmin, xmax, ymin
 * and so on. Simplices have random diagonals; `mixed` has every shape. Nodes move by up to `jitter` cells, staying on
 * their boundary and in step with the opposite one. With `periodic`, opposite boundaries have the same diagonals too. `map` then bends the whole.
 */
export function boxMesh({
  dimension = 2,
  size = 4,
  shape = 'simplex',
  jitter = 0,
  seed = 1,
  periodic = false,
  map = (point) => point,
}) {
  const random = seededRandom(seed);
  const [nx, ny, nz = 0] = Array.isArray(size) ? size : Array(dimension).fill(size);
  const counts = [nx, ny, nz].slice(0, dimension);
  const id = (i, j, k) => i + (nx + 1) * (j + (ny + 1) * k);
  const draws = Array.from({ length: id(nx, ny, nz) + 1 }, () => [random(), random(), random()]);
  const points = [];
  const rank = [];
  for (let k = 0; k <= nz; k++) {
    for (let j = 0; j <= ny; j++) {
      for (let i = 0; i <= nx; i++) {
        const draw = draws[id(i % nx, j % ny, nz && k % nz)];
        const moved = (n, d) => [i, j, k][d] + ([i, j, k][d] % n === 0 ? 0 : jitter * (2 * draw[d] - 1));
        points.push(counts.map((n, d) => moved(n, d) / n));
        const own = random();
        rank.push((periodic && rank[id(i % nx, j % ny, nz && k % nz)]) || own);
      }
    }
  }

  const list = [];
  for (let k = 0; k < Math.max(nz, 1); k++) {
    for (let j = 0; j < ny; j++) {
      for (let i = 0; i < nx; i++) {
        const ring = (level) => [id(i, j, level), id(i + 1, j, level), id(i + 1, j + 1, level), id(i, j + 1, level)];
        const style = shape === 'mixed' ? ['box', 'prisms', 'cones'][j % 3] : shape;
        if (dimension === 3) {
          const corners = [...ring(k), ...ring(k + 1)];
          const centre = () => points.push([0, 1, 2].map((d) => corners.reduce((s, n) => s + points[n][d] / 8, 0))) - 1;
          list.push(...splitCube(corners, style, rank, centre));
        } else if (style === 'box') list.push([Shape.quadrilateral, ...ring(0)]);
        else list.push(...splitQuad(ring(0), rank).map((triangle) => [Shape.triangle, ...triangle]));
      }
    }
  }

  const cells = makeElements(
    list.map((cell) => cell[0]),
    list.flatMap((cell) => cell.slice(1)),
  );
  const open = { dimension, coordinates: Float64Array.from(points.flat()), cells, faces: makeElements([], []) };
  const sides = topologyOf(open).bare.map((side) => [...sideNodes(cells, side)]);
  const boundaryOf = (side) => {
    const centre = meanPoint(open, side);
    const axis = centre.findIndex((x) => Math.min(x, 1 - x) < 1e-9);
    return 2 * axis + Math.round(centre[axis]);
  };
  return {
    dimension,
    coordinates: Float64Array.from(points.flatMap((point) => map(point))),
    cells,
    faces: makeElements(
      sides.map((side) => sideShape(side.length)),
      sides.flat(),
    ),
    faceBoundary: Int32Array.from(sides, boundaryOf),
    boundaryNames: ['xmin', 'xmax', 'ymin', 'ymax', 'zmin', 'zmax'].slice(0, 2 * dimension),
  };
}
