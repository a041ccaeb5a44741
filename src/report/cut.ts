import { cornersOf, type Mesh, nodeCount } from '../mesh/mesh.js';
import { shapes } from '../mesh/shapes.js';
import { boundsOf, diagonal, facesOn } from './walls.js';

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
  const wallFaces = facesOn(mesh, walls);
  const body = boundsOf(mesh, wallFaces.length > 0 ? wallFaces : [mesh.faces.nodes]);
  const tolerance = 1e-5 * diagonal(body);
  const candidates = mesh.boundaryNames.flatMap((_, boundary) => {
    if (walls.includes(boundary) || wallFaces.length === 0) return [];
    const bounds = boundsOf(mesh, facesOn(mesh, [boundary]));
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

/** Polygons in space, made of a mesh's nodes and of the points where its edges cross the backdrop. */
export class Patch {
  readonly coordinates: number[] = [];
  readonly values: number[] = [];
  readonly offsets = [0];
  readonly items: number[] = [];
  private readonly known = new Map<number, number>();
  private readonly mesh: Mesh;
  private readonly field: Float64Array;
  private readonly plane: Backdrop;

  constructor(mesh: Mesh, field: Float64Array, plane: Backdrop) {
    this.mesh = mesh;
    this.field = field;
    this.plane = plane;
  }

  addFace(face: Int32Array): void {
    this.addPolygon(Array.from(face, (node) => this.point(node, node)));
  }

  /** Adds the part of a face that is in front of the backdrop. */
  addFrontOf(face: Int32Array): void {
    const polygon: number[] = [];
    face.forEach((a, k) => {
      const b = face[(k + 1) % face.length];
      if (this.isInFront(a)) polygon.push(this.point(a, a));
      if (this.isInFront(a) !== this.isInFront(b)) polygon.push(this.point(a, b));
    });
    this.addPolygon(polygon);
  }

  /** Adds the section of every cell that the backdrop passes through. */
  addSlice(): void {
    const { cells } = this.mesh;
    for (let cell = 0; cell < cells.shapes.length; cell++) {
      const [first, end] = [cells.offsets[cell], cells.offsets[cell + 1]];
      let inFront = 0;
      for (let k = first; k < end; k++) inFront += Number(this.isInFront(cells.nodes[k]));
      if (inFront > 0 && inFront < end - first) this.addSection(cornersOf(cells, cell), cells.shapes[cell]);
    }
  }

  private addSection(nodes: Int32Array, shape: number): void {
    // Each side that is cut leads from the edge where it passes behind the plane to the edge where it comes back.
    const next = new Map<number, number>();
    for (const side of shapes[shape].sides) {
      const crossing = (startsInFront: boolean): number[] =>
        side.flatMap((corner, k) => {
          const [a, b] = [nodes[corner], nodes[side[(k + 1) % side.length]]];
          return this.isInFront(a) === startsInFront && this.isInFront(b) !== startsInFront ? [this.point(a, b)] : [];
        });
      const returns = crossing(false);
      for (const [k, point] of crossing(true).entries()) next.set(point, returns[k]);
    }
    for (const start of next.keys()) {
      const polygon: number[] = [];
      for (let point = start; next.has(point); ) {
        const following = next.get(point) ?? start;
        polygon.push(point);
        next.delete(point);
        point = following;
      }
      this.addPolygon(polygon);
    }
  }

  private addPolygon(points: readonly number[]): void {
    if (points.length >= 3) this.offsets.push(this.items.push(...points));
  }

  private height(node: number): number {
    return this.plane.side * (this.mesh.coordinates[3 * node + this.plane.axis] - this.plane.position);
  }

  private isInFront(node: number): boolean {
    return this.height(node) > 0;
  }

  /** The point where edge `a b` crosses the backdrop, or the node itself if both are the same. */
  private point(a: number, b: number): number {
    const key = Math.abs(a - b) * nodeCount(this.mesh) + Math.min(a, b);
    const known = this.known.get(key);
    if (known !== undefined) return known;
    const x = this.mesh.coordinates;
    const t = a === b ? 0 : this.height(a) / (this.height(a) - this.height(b));
    for (let d = 0; d < 3; d++) this.coordinates.push(x[3 * a + d] + t * (x[3 * b + d] - x[3 * a + d]));
    this.known.set(key, this.values.length);
    return this.values.push(this.field[a] + t * (this.field[b] - this.field[a])) - 1;
  }
}
