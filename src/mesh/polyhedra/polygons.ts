/** Meshes of general polygons. */
import { describePoint, inputError } from '../../errors.js';
import { nodeOrientation } from '../../geometry/predicates.js';
import { groupBy, groupValues, keysOf, type Lists, listOf } from '../../linear/lists.js';
import { type BoundaryGeometry, type Elements, type Mesh, makeElements, type Polyhedra } from '../mesh.js';
import { Shape } from '../shapes.js';

export interface Polygons {
  readonly coordinates: Float64Array;
  /** Each polygon's nodes, anticlockwise. A hanging node is a corner of the polygons on both its sides. */
  readonly loops: Lists;
  /** Two nodes for each edge of the boundary, in the direction of its loop. */
  readonly boundaryEdges: Int32Array;
  readonly faceBoundary: Int32Array;
  readonly boundaryNames: readonly string[];
  readonly geometry?: BoundaryGeometry;
}

/** Area over squared edges. Its sign is exact. */
function triangleShape(xy: ArrayLike<number>, a: number, b: number, c: number): number {
  const square = (p: number, q: number): number => (xy[2 * p] - xy[2 * q]) ** 2 + (xy[2 * p + 1] - xy[2 * q + 1]) ** 2;
  return nodeOrientation(xy, a, b, c) / (square(a, b) + square(b, c) + square(c, a)) || 0;
}

/**
 * The triangles between a polygon's own corners whose worst is best, by dynamic programming over its chords. Triangles
 * that all run anticlockwise cannot overlap, so that is the only test. Gives nothing if there are no such.
 */
export function triangulate(xy: ArrayLike<number>, loop: ArrayLike<number>): number[] | undefined {
  const n = loop.length;
  const worst = new Array<number>(n * n).fill(0);
  const tips = new Array<number>(n * n).fill(0);
  for (let from = n - 2; from >= 0; from--) {
    worst[from * n + from + 1] = Number.POSITIVE_INFINITY;
    for (let to = from + 2, chord = from * n + to; to < n; to++, chord++) {
      for (let tip = from + 1; tip < to; tip++) {
        const beside = Math.min(worst[from * n + tip], worst[tip * n + to]);
        if (beside <= worst[chord]) continue;
        const shape = Math.min(beside, triangleShape(xy, loop[from], loop[tip], loop[to]));
        if (shape <= worst[chord]) continue;
        worst[chord] = shape;
        tips[chord] = tip;
      }
    }
  }
  if (n < 3 || worst[n - 1] === 0) return undefined;
  const under = (from: number, to: number): number[] => {
    const tip = tips[from * n + to];
    return to - from < 2 ? [] : [loop[from], loop[tip], loop[to], ...under(from, tip), ...under(tip, to)];
  };
  return under(0, n - 1);
}

/** Whether a loop is a quadrilateral that turns clearly left at every corner. */
function isPlainQuadrilateral(xy: Float64Array, loop: Int32Array): boolean {
  return (
    loop.length === 4 && loop.every((node, k) => triangleShape(xy, node, loop[(k + 1) & 3], loop[(k + 2) & 3]) > 1e-9)
  );
}

function refuse({ coordinates }: Pick<Polygons, 'coordinates'>, node: number, cause: string): never {
  const place = `the polygon at ${describePoint(coordinates.subarray(2 * node, 2 * node + 2))}`;
  throw inputError('invalid-mesh', place, cause, 'Mend the mesh there, or generate it again');
}

function edgesOf(polygons: Polygons): Pick<Polyhedra, 'faces' | 'left' | 'right'> {
  const { coordinates, loops, boundaryEdges, faceBoundary } = polygons;
  const { offsets, items } = loops;
  const polygonOf = keysOf(loops);
  const leaving = groupValues(coordinates.length / 2, items);
  const endOf = (edge: number): number =>
    items[edge + 1 < offsets[polygonOf[edge] + 1] ? edge + 1 : offsets[polygonOf[edge]]];
  const find = (from: number, to: number): number => {
    for (let k = leaving.offsets[from]; k < leaving.offsets[from + 1]; k++)
      if (endOf(leaving.items[k]) === to) return leaving.items[k];
    return -1;
  };
  const beyond = new Int32Array(items.length);
  faceBoundary.forEach((boundary, face) => {
    const edge = find(boundaryEdges[2 * face], boundaryEdges[2 * face + 1]);
    if (edge < 0) refuse(polygons, boundaryEdges[2 * face], 'a boundary edge there is not in its loop');
    beyond[edge] = ~boundary;
  });
  const [ends, left, right]: number[][] = [[], [], []];
  items.forEach((from, edge) => {
    const twin = beyond[edge] < 0 ? edge : find(endOf(edge), from);
    if (twin < 0) refuse(polygons, from, 'one of its edges has no neighbour and belongs to no boundary');
    if (twin < edge) return;
    ends.push(from, endOf(edge));
    left.push(polygonOf[edge]);
    right.push(twin === edge ? beyond[edge] : polygonOf[twin]);
  });
  return {
    faces: { offsets: new Int32Array(left.length + 1).map((_, face) => 2 * face), items: new Int32Array(ends) },
    left: new Int32Array(left),
    right: new Int32Array(right),
  };
}

/** Triangles and quadrilaterals that fill the polygons, and the polygon of each. */
export function tilePolygons(coordinates: Float64Array, loops: Lists): { cells: Elements; owners: Int32Array } {
  const [codes, corners, owners]: number[][] = [[], [], []];
  for (let polygon = 0; polygon + 1 < loops.offsets.length; polygon++) {
    const loop = listOf(loops, polygon);
    const whole = isPlainQuadrilateral(coordinates, loop);
    const nodes = whole ? loop : triangulate(coordinates, loop);
    if (!nodes) refuse({ coordinates }, loop[0], 'it is inverted or flat, or its sides cross');
    for (const node of nodes) corners.push(node);
    for (let tile = whole ? 1 : loop.length - 2; tile > 0; tile--) {
      codes.push(whole ? Shape.quadrilateral : Shape.triangle);
      owners.push(polygon);
    }
  }
  return { cells: makeElements(codes, corners), owners: new Int32Array(owners) };
}

/** A mesh whose volumes are these polygons. Polygons, nodes and boundary edges keep their numbers. */
export function polygonMesh(polygons: Polygons): Mesh {
  const { coordinates, loops, boundaryEdges, faceBoundary, boundaryNames, geometry } = polygons;
  const { cells, owners } = tilePolygons(coordinates, loops);
  return {
    dimension: 2,
    coordinates,
    cells,
    faces: makeElements(new Uint8Array(faceBoundary.length).fill(Shape.line), boundaryEdges),
    faceBoundary,
    boundaryNames,
    geometry,
    polyhedra: { count: loops.offsets.length - 1, owners, ...edgesOf(polygons) },
  };
}

/** The faces of each polyhedron: `face` where it is on the left, and `~face` where it is on the right. */
export function facesOfPolyhedra({ count, left, right }: Omit<Polyhedra, 'owners'>): Lists {
  return groupBy(count, (emit) => {
    for (let face = 0; face < left.length; face++) {
      emit(left[face], face);
      if (right[face] >= 0) emit(right[face], ~face);
    }
  });
}

/** Each polygon's nodes, anticlockwise. A mesh without polygons gives its cells'. */
export function polygonLoops({ polyhedra, cells }: Pick<Mesh, 'polyhedra' | 'cells'>): Lists {
  return polyhedra ? loopsOfEdges(polyhedra) : { offsets: cells.offsets, items: cells.nodes };
}

/** Joins the edges of each polygon end to end. */
export function loopsOfEdges(polygons: Omit<Polyhedra, 'owners'>): Lists {
  const { offsets, items: edges } = facesOfPolyhedra(polygons);
  const ends = polygons.faces.items;
  const startOf = (edge: number): number => (edge < 0 ? ends[2 * ~edge + 1] : ends[2 * edge]);
  for (let polygon = 0; polygon < polygons.count; polygon++) {
    for (let k = offsets[polygon] + 1, last = offsets[polygon + 1] - 1; k < last; k++) {
      let next = k;
      while (next < last && startOf(edges[next]) !== startOf(~edges[k - 1])) next++;
      [edges[k], edges[next]] = [edges[next], edges[k]];
    }
  }
  return { offsets, items: edges.map(startOf) };
}
