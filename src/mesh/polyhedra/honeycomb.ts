/** Polyhedra that can be edited: faces between cells, and the trees of their splits (Wright and Turnock 1999, section 4.5). */
import type { Curve } from '../../geometry/curve.js';
import type { Patch, Point3, Ridge } from '../../geometry/patch.js';
import { along3, dot3, minus3, norm3, pointAt3 } from '../../geometry/space.js';
import { AREA, CENTRE, FACE_MEASURES, HUB, measureLoop } from './faces.js';

export interface Face {
  /** Two in 2D. The normal points from left to right. */
  readonly nodes: readonly number[];
  readonly left: number;
  /** A cell, or `~boundary`. */
  readonly right: number;
  /** On a boundary whose true shape is known, the curve or patch. */
  readonly shape?: number;
  /** On a curve, the parameters of the two nodes. */
  readonly span?: readonly number[];
}

export interface FaceGeometry {
  readonly area: Point3;
  readonly size: number;
  readonly centre: Point3;
  /** The mean of the corners. */
  readonly hub: Point3;
  /** How far the farthest corner is from the face's plane, over the square root of its area. */
  readonly warp: number;
}

export interface CellGeometry {
  readonly volume: number;
  readonly centroid: Point3;
}

export interface Setting {
  readonly dimension: 2 | 3;
  readonly boundaryNames: readonly string[];
  readonly curves?: readonly Curve[];
  readonly patches?: readonly Patch[];
  readonly ridges?: readonly Ridge[];
}

/** Which cell or face came of which. Numbers are never used again, and the children of one split follow each other. */
export class Lineage {
  constructor(readonly parents: number[] = []) {}

  add(parent = -1): number {
    return this.parents.push(parent) - 1;
  }

  /** All the children of `id`'s parent, or none if it has no parent. */
  siblings(id: number): number[] {
    const { parents } = this;
    const family: number[] = [];
    if (parents[id] < 0) return family;
    let first = id;
    while (parents[first - 1] === parents[id]) first--;
    while (parents[first] === parents[id]) family.push(first++);
    return family;
  }

  level(id: number): number {
    return this.parents[id] < 0 ? 0 : 1 + this.level(this.parents[id]);
  }
}

const measured = new Float64Array(FACE_MEASURES);

export class Honeycomb {
  readonly dimension: 2 | 3;
  /** A face that has been split or removed leaves a gap. */
  readonly faces: (Face | undefined)[] = [];
  /** The ridge that a boundary edge lies on, by `edgeKey`. */
  readonly ridgeOf = new Map<number, number>();
  /** The nodes from this one on were made by splits. */
  firstNodes = Number.POSITIVE_INFINITY;
  /** The boundaries whose faces must stay as they are. */
  locked: readonly number[] = [];
  /** How many nodes belong to some face. */
  usedNodes = 0;
  private readonly facesOfCells: number[][] = [];
  private readonly facesAtNodes: number[][] = [];
  private readonly faceGeometries: (FaceGeometry | undefined)[] = [];
  private readonly cellGeometries: (CellGeometry | undefined)[] = [];
  private undo?: (() => void)[];

  constructor(
    readonly setting: Setting,
    readonly coordinates: number[],
    readonly cellTree: Lineage,
    readonly faceTree = new Lineage(),
  ) {
    this.dimension = setting.dimension;
  }

  /** The cells that have been neither split nor merged away, in the order of the mesh's polyhedra. */
  get cells(): number[] {
    return [...this.cellTree.parents.keys()].filter((cell) => this.has(cell));
  }

  has(cell: number): boolean {
    return this.facesOf(cell).length > 0;
  }

  face(id: number): Face {
    return this.faces[id] as Face;
  }

  facesOf(cell: number): readonly number[] {
    return this.facesOfCells[cell] ?? [];
  }

  facesAt(node: number): readonly number[] {
    return this.facesAtNodes[node] ?? [];
  }

  /** The faces that have the edge between two nodes. */
  facesAlong(a: number, b: number): number[] {
    return this.facesAt(a).filter((id) => {
      const { nodes } = this.face(id);
      const k = nodes.indexOf(a);
      return nodes[(k + 1) % nodes.length] === b || nodes.at(k - 1) === b;
    });
  }

  nodesOf(cell: number): number[] {
    return [...new Set(this.facesOf(cell).flatMap((id) => this.face(id).nodes))];
  }

  /** The cells that have any of these nodes. */
  cellsAt(nodes: readonly number[]): number[] {
    const cells = new Set<number>();
    for (const node of nodes) {
      for (const id of this.facesAt(node)) {
        const { left, right } = this.face(id);
        cells.add(left);
        if (right >= 0) cells.add(right);
      }
    }
    return [...cells];
  }

  /** The cell across a face, or `~boundary`. */
  across(id: number, cell: number): number {
    const { left, right } = this.face(id);
    return left === cell ? right : left;
  }

  /** A face's nodes in the order that makes it look out of `cell`. */
  outward(id: number, cell: number): readonly number[] {
    const { nodes, left } = this.face(id);
    return left === cell ? nodes : nodes.toReversed();
  }

  point(node: number): Point3 {
    const x = this.coordinates;
    return this.dimension === 3 ? pointAt3(x, node) : [x[2 * node], x[2 * node + 1], 0];
  }

  addNode(point: Readonly<Point3>): number {
    return this.coordinates.push(...point.slice(0, this.dimension)) / this.dimension - 1;
  }

  moveNode(node: number, point: Readonly<Point3>): void {
    const before = this.point(node);
    this.undo?.push(() => this.moveNode(node, before));
    for (let d = 0; d < this.dimension; d++) this.coordinates[node * this.dimension + d] = point[d];
    for (const id of this.facesAt(node)) this.forget(id);
  }

  addFace(face: Face, parent = -1): number {
    const id = this.faceTree.add();
    this.setParent(this.faceTree, id, parent);
    this.setFace(id, face);
    return id;
  }

  /** Replaces or removes a face. A cell lives for as long as it has any. */
  setFace(id: number, face: Face | undefined): void {
    const before = this.faces[id];
    this.undo?.push(() => this.setFace(id, before));
    if (before) this.eachList(id, (list) => list.splice(list.indexOf(id), 1));
    while (this.faces.length < id) this.faces.push(undefined);
    this.faces[id] = face;
    // In order, so that what is done next does not depend on what was tried and undone.
    if (face) this.eachList(id, (list) => list.splice(list.findLastIndex((other) => other < id) + 1, 0, id));
  }

  setParent(tree: Lineage, id: number, parent: number): void {
    const before = tree.parents[id];
    this.undo?.push(() => this.setParent(tree, id, before));
    tree.parents[id] = parent;
  }

  /** Makes some edits, and undoes them all unless `edit` approves of its own work. Attempts may be nested. */
  attempt(edit: () => boolean): boolean {
    const outer = this.undo;
    const steps: (() => void)[] = [];
    this.undo = steps;
    const kept = edit();
    this.undo = undefined;
    if (kept) outer?.push(...steps);
    else for (const step of steps.reverse()) step();
    this.undo = outer;
    return kept;
  }

  faceGeometry(id: number): FaceGeometry {
    const known = this.faceGeometries[id];
    if (known) return known;
    const { nodes } = this.face(id);
    measureLoop(this.coordinates, nodes, measured);
    const [area, centre, hub] = [
      pointAt3(measured, AREA / 3),
      pointAt3(measured, CENTRE / 3),
      pointAt3(measured, HUB / 3),
    ];
    const size = norm3(area);
    let farthest = 0;
    if (nodes.length > 3)
      for (const node of nodes) farthest = Math.max(farthest, Math.abs(dot3(minus3(this.point(node), hub), area)));
    const geometry = { area, size, centre, hub, warp: farthest && farthest / size ** 1.5 };
    this.faceGeometries[id] = geometry;
    return geometry;
  }

  /** From the cones between a point within and the faces. */
  cellGeometry(cell: number): CellGeometry {
    const known = this.cellGeometries[cell];
    if (known) return known;
    const { dimension } = this;
    const faces = this.facesOf(cell);
    const apex = faces.reduce<Point3>((sum, id) => along3(sum, this.faceGeometry(id).hub, 1 / faces.length), [0, 0, 0]);
    let volume = 0;
    let moment: Point3 = [0, 0, 0];
    for (const id of faces) {
      const { area, hub, centre } = this.faceGeometry(id);
      const cone = (dot3(minus3(hub, apex), area) / dimension) * (this.face(id).left === cell ? 1 : -1);
      volume += cone;
      moment = along3(moment, minus3(centre, apex), cone);
    }
    const geometry = { volume, centroid: along3(apex, moment, dimension / (dimension + 1) / volume) };
    this.cellGeometries[cell] = geometry;
    return geometry;
  }

  private forget(id: number): void {
    const { left, right } = this.face(id);
    while (this.faceGeometries.length <= id) this.faceGeometries.push(undefined);
    while (this.cellGeometries.length <= Math.max(left, right)) this.cellGeometries.push(undefined);
    this.faceGeometries[id] = this.cellGeometries[left] = undefined;
    if (right >= 0) this.cellGeometries[right] = undefined;
  }

  /** Visits the lists that a face is in. Arrays grow without gaps, which would turn them into hash tables. */
  private eachList(id: number, visit: (list: number[]) => void): void {
    const { nodes, left, right } = this.face(id);
    const visitIn = (lists: number[][], key: number): void => {
      while (lists.length <= key) lists.push([]);
      visit(lists[key]);
    };
    this.forget(id);
    for (const node of nodes) {
      this.usedNodes -= Math.sign(this.facesAt(node).length);
      visitIn(this.facesAtNodes, node);
      this.usedNodes += Math.sign(this.facesAt(node).length);
    }
    visitIn(this.facesOfCells, left);
    if (right >= 0) visitIn(this.facesOfCells, right);
  }
}
