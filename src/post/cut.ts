import type { Point3 } from '../geometry/patch.js';
import { unit3 } from '../geometry/space.js';
import { cornersOf, type Mesh, nodeCount } from '../mesh/mesh.js';
import { stepKey } from '../mesh/polyhedra/faces.js';
import { seamsOf } from '../mesh/polyhedra/seams.js';
import { shapes } from '../mesh/shapes.js';
import { cellOfSide, topologyOf } from '../mesh/topology.js';

/** The normal points to the plane's front. */
export interface Plane {
  readonly point: Readonly<Point3>;
  readonly normal: Readonly<Point3>;
}

/** The plane on which one coordinate is constant. Its front is towards greater values if `side` is 1. */
export function axisPlane(axis: number, position: number, side = 1): Plane {
  const along = (length: number): Point3 => [0, 1, 2].map((d) => (d === axis ? length : 0)) as Point3;
  return { point: along(position), normal: along(side) };
}

/** How far a node is in front of a plane. */
export function heightOver({ coordinates: x }: Mesh, { point, normal }: Plane): (node: number) => number {
  const [px, py, pz] = point;
  const [nx, ny, nz] = unit3(normal);
  return (node) => (x[3 * node] - px) * nx + (x[3 * node + 1] - py) * ny + (x[3 * node + 2] - pz) * nz;
}

export function heightsOver(mesh: Mesh, plane: Plane): Float64Array {
  const heightOf = heightOver(mesh, plane);
  return new Float64Array(nodeCount(mesh)).map((_, node) => heightOf(node));
}

/** Joins steps from one point to another into lines. A closed line ends with its first point. */
export function joinSteps(steps: readonly (readonly [from: number, to: number])[]): number[][] {
  const next = new Map<number, number[]>();
  for (const [from, to] of steps) next.set(from, [...(next.get(from) ?? []), to]);
  const reached = new Set(steps.map(([, to]) => to));
  const starts = steps.map(([from]) => from).sort((a, b) => Number(reached.has(a)) - Number(reached.has(b)));
  return starts.flatMap((start) => {
    const line = [start];
    for (let to = next.get(start)?.pop(); to !== undefined; to = next.get(to)?.pop()) line.push(to);
    return line.length > 1 ? [line] : [];
  });
}

/** Polygons in space, made of a 3D mesh's nodes and of the points where its edges cross a plane. */
export class Cut {
  readonly offsets = [0];
  readonly items: number[] = [];
  /** Each point lies a share of the way between two nodes. */
  private readonly ends: number[] = [];
  private readonly shares: number[] = [];
  /** In a mesh of polyhedra, that of each polygon, and that behind each boundary face, by the face's first edge. */
  private readonly owners: number[] = [];
  private behind?: Map<number, number>;
  private readonly known = new Map<number, number>();

  /** `heightOf` gives a node's height over the plane. A node on the plane counts as behind it. */
  constructor(
    private readonly mesh: Mesh,
    private readonly heightOf: (node: number) => number,
  ) {}

  /** Node values, interpolated to the points. */
  sample(values: Float64Array, components = 1): Float64Array {
    const { ends, shares } = this;
    const sampled = new Float64Array(shares.length * components);
    for (let point = 0; point < shares.length; point++) {
      for (let k = 0; k < components; k++) {
        const from = values[ends[2 * point] * components + k];
        sampled[point * components + k] = from + shares[point] * (values[ends[2 * point + 1] * components + k] - from);
      }
    }
    return sampled;
  }

  coordinates(): Float64Array {
    return this.sample(this.mesh.coordinates, 3);
  }

  addFace(face: Int32Array): void {
    for (let k = 0; k < face.length; k++) this.items.push(this.point(face[k], face[k]));
    this.offsets.push(this.items.length);
    this.noteOwnerOf(face);
  }

  /** Adds the part of a face that is in front of the plane. */
  addFrontOf(face: Int32Array): void {
    const polygon: number[] = [];
    face.forEach((a, k) => {
      const b = face[(k + 1) % face.length];
      if (this.isInFront(a)) polygon.push(this.point(a, a));
      if (this.isInFront(a) !== this.isInFront(b)) polygon.push(this.point(a, b));
    });
    if (this.addPolygon(polygon)) this.noteOwnerOf(face);
  }

  /** Adds the section of every cell that the plane passes through, and gives the cell of each new polygon. */
  addSlice(): number[] {
    const { cells } = this.mesh;
    const owners: number[] = [];
    for (let cell = 0; cell < cells.shapes.length; cell++) {
      const [first, end] = [cells.offsets[cell], cells.offsets[cell + 1]];
      let inFront = 0;
      for (let k = first; k < end; k++) inFront += Number(this.isInFront(cells.nodes[k]));
      if (inFront === 0 || inFront === end - first) continue;
      const nodes = cornersOf(cells, cell);
      const steps = shapes[cells.shapes[cell]].sides.flatMap((side) => this.stepsAcross(side.map((k) => nodes[k])));
      for (const ring of joinSteps(steps)) if (this.addPolygon(ring.slice(1))) owners.push(cell);
    }
    const { polyhedra } = this.mesh;
    if (polyhedra) for (const cell of owners) this.owners.push(polyhedra.owners[cell]);
    return owners;
  }

  /** The edges that lie within polyhedra, if the mesh has any. */
  seams(): Set<number> | undefined {
    return (
      this.mesh.polyhedra &&
      seamsOf({ offsets: new Int32Array(this.offsets), items: new Int32Array(this.items) }, this.owners)
    );
  }

  /**
   * Where the plane crosses a face: from the point where its rim passes behind the plane to that where it comes back.
   * That is along the cross product of the plane's normal with the face's.
   */
  stepsAcross(face: ArrayLike<number>): [from: number, to: number][] {
    const leaves: number[] = [];
    const returns: number[] = [];
    for (let k = 0; k < face.length; k++) {
      const a = face[k];
      const b = face[(k + 1) % face.length];
      if (this.isInFront(a) !== this.isInFront(b)) (this.isInFront(a) ? leaves : returns).push(this.point(a, b));
    }
    return leaves.map((from, k): [number, number] => [from, returns[k]]).filter((step) => step[0] !== step[1]);
  }

  private noteOwnerOf(face: Int32Array): void {
    const { mesh } = this;
    const { polyhedra, faces } = mesh;
    if (!polyhedra) return;
    const keyOf = (corners: Int32Array): number => stepKey(corners[0], corners[1]);
    this.behind ??= new Map(
      Array.from(topologyOf(mesh).faceSide, (side, own) => [
        keyOf(cornersOf(faces, own)),
        polyhedra.owners[cellOfSide(side)],
      ]),
    );
    this.owners.push(this.behind.get(keyOf(face)) as number);
  }

  private addPolygon(points: readonly number[]): boolean {
    if (points.length >= 3) this.offsets.push(this.items.push(...points));
    return points.length >= 3;
  }

  private isInFront(node: number): boolean {
    return this.heightOf(node) > 0;
  }

  /** The point where edge `a b` crosses the plane, or the node itself if both are the same. */
  private point(a: number, b: number): number {
    const heightA = this.heightOf(a);
    const heightB = this.heightOf(b);
    const from = heightA !== 0 && heightB === 0 ? b : a;
    const to = heightA === 0 ? a : b;
    const key = Math.abs(from - to) * nodeCount(this.mesh) + Math.min(from, to);
    const known = this.known.get(key);
    if (known !== undefined) return known;
    this.known.set(key, this.shares.length);
    this.ends.push(from, to);
    return this.shares.push(from === to ? 0 : heightA / (heightA - heightB)) - 1;
  }
}
