import type { Backend } from '../kernels/backend.js';
import { type Field, Items, makeField, type Rows, type Table } from '../kernels/items.js';
import { SweepStage } from '../kernels/stages.js';
import type { Lane, Made, Sweep } from '../kernels/sweep.js';
import { groupBy, listOf, pickRows } from '../linear/lists.js';
import type { Reach } from '../physics/reconstruction.js';
import type { Face, Vector } from '../physics/types.js';
import type { ArrangedGraph } from './arrange.js';

/** Each area vector as its unit normal followed by its length. */
function normalsAndAreas(areas: Float64Array, dimension: number): Float64Array {
  const count = areas.length / dimension;
  const table = new Float64Array(count * (dimension + 1));
  for (let face = 0; face < count; face++) {
    let square = 0;
    for (let d = 0; d < dimension; d++) square += areas[face * dimension + d] ** 2;
    const area = Math.sqrt(square);
    for (let d = 0; d < dimension; d++) {
      table[face * (dimension + 1) + d] = area > 0 ? areas[face * dimension + d] / area : Number(d === 0);
    }
    table[face * (dimension + 1) + dimension] = area;
  }
  return table;
}

function loadFace(sweep: Sweep, table: Table): Made<Face> {
  const lanes = sweep.load(table);
  return { normal: lanes.slice(0, -1), area: lanes[lanes.length - 1] };
}

/** `scale * (to - from)` for each of `count` items; each end is an array of points and each item's row in it. */
function offsets(dimension: number, count: number, from: End, to: End, scale = 1): Float64Array {
  const vectors = new Float64Array(count * dimension);
  for (let item = 0; item < count; item++) {
    const a = (from.rows ? from.rows[item] : item) * dimension;
    const b = (to.rows ? to.rows[item] : item) * dimension;
    for (let d = 0; d < dimension; d++) vectors[item * dimension + d] = scale * (to.points[b + d] - from.points[a + d]);
  }
  return vectors;
}

interface End {
  readonly points: Float64Array;
  readonly rows?: Int32Array;
}

class Loop {
  readonly items: Items;

  /** `visit` emits each item with every part that must see it. */
  constructor(
    backend: Backend,
    readonly graph: ArrangedGraph,
    visit: (emit: (part: number, item: number) => void) => void,
  ) {
    const parts = groupBy(graph.ranges.length, visit);
    this.items = new Items(
      backend,
      graph.ranges.map((_, part) => listOf(parts, part)),
    );
  }

  /** A table of the values that `valuesOf` gives for each of this loop's items. */
  tabulate(valuesOf: (item: number) => readonly number[]): Table {
    return this.items.tabulate(valuesOf);
  }

  stage(describe: (sweep: Sweep) => void): SweepStage {
    return new SweepStage(this.items, this.graph.dimension, describe);
  }
}

export class VolumeLoop extends Loop {
  readonly rows: Rows;

  constructor(backend: Backend, graph: ArrangedGraph) {
    super(backend, graph, (emit) => {
      for (let row = 0; row < graph.count; row++) emit(graph.partOf[row], row);
    });
    this.rows = this.items.rows();
  }

  centreOf(row: number): Vector {
    return [...pickRows(this.graph.centres, this.graph.dimension, [row])];
  }
}

export class FaceLoop extends Loop {
  readonly left: Rows;
  readonly right: Rows;
  private readonly geometry: Table;
  private readonly reaches: Table[];

  constructor(backend: Backend, graph: ArrangedGraph) {
    const { dimension, faces, partOf, centres } = graph;
    super(backend, graph, (emit) => {
      for (let face = 0; face < faces.left.length; face++) {
        emit(partOf[faces.left[face]], face);
        if (partOf[faces.right[face]] !== partOf[faces.left[face]]) emit(partOf[faces.right[face]], face);
      }
    });
    this.left = this.items.rows(faces.left, partOf);
    this.right = this.items.rows(faces.right, partOf);
    this.geometry = this.items.table(normalsAndAreas(faces.areas, dimension), dimension + 1);
    const [left, right] = [faces.left, faces.right].map((rows) => ({ points: centres, rows }));
    const { points } = faces;
    const count = faces.left.length;
    const reaches = points
      ? [offsets(dimension, count, left, { points }), offsets(dimension, count, { points }, right)]
      : [offsets(dimension, count, left, right, 0.5)];
    this.reaches = reaches.map((vectors) => this.items.table(vectors, dimension));
  }

  face(sweep: Sweep): Made<Face> {
    return loadFace(sweep, this.geometry);
  }

  reach(sweep: Sweep): Made<Reach> {
    const [left, right = left] = this.reaches.map((table) => sweep.load(table));
    return { left, right };
  }
}

/** The faces of one named boundary. */
export class BoundaryLoop extends Loop {
  /** The volume inside each face. */
  readonly inside: Rows;
  /** Each face's own row, in a field with one row per boundary face of the graph. */
  readonly own: Rows;
  private readonly geometry: Table;
  private readonly reaches: Table;

  constructor(
    backend: Backend,
    graph: ArrangedGraph,
    readonly boundary: number,
  ) {
    const { dimension, boundaryFaces: faces, partOf, centres } = graph;
    super(backend, graph, (emit) => {
      faces.boundary.forEach((owner, face) => {
        if (owner === boundary) emit(partOf[faces.volume[face]], face);
      });
    });
    this.inside = this.items.rows(faces.volume);
    this.own = this.items.rows();
    this.geometry = this.items.table(normalsAndAreas(faces.areas, dimension), dimension + 1);
    const reaches = offsets(dimension, faces.volume.length, { points: centres, rows: faces.volume }, faces);
    this.reaches = this.items.table(reaches, dimension);
  }

  face(sweep: Sweep): Made<Face> {
    return loadFace(sweep, this.geometry);
  }

  /** From the volume's centre to the face. */
  reach(sweep: Sweep): Lane[] {
    return sweep.load(this.reaches);
  }

  pointOf(face: number): Vector {
    return [...pickRows(this.graph.boundaryFaces.points, this.graph.dimension, [face])];
  }
}

/** A graph on a back end, with the loops over its volumes and faces. */
export class Loops {
  readonly volumes: VolumeLoop;
  readonly faces: FaceLoop;
  /** One for each boundary that has faces in the graph. */
  readonly boundaries: readonly BoundaryLoop[];

  constructor(
    readonly backend: Backend,
    readonly graph: ArrangedGraph,
  ) {
    this.volumes = new VolumeLoop(backend, graph);
    this.faces = new FaceLoop(backend, graph);
    const present = [...new Set(graph.boundaryFaces.boundary)];
    this.boundaries = present.map((boundary) => new BoundaryLoop(backend, graph, boundary));
  }

  /** A field with a row for every volume and image. */
  field(width: number): Field {
    return makeField(this.backend, this.graph.sources.length, width);
  }

  /** The part of a field that belongs to volumes, as one vector. */
  vector({ values, width }: Field): Float64Array {
    return values.subarray(0, this.graph.count * width);
  }
}
