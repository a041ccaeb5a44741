import type { Lists } from '../linear/lists.js';

/** Faces between volumes. Vectors have `dimension` numbers per face. */
export interface InteriorFaces {
  readonly left: Int32Array;
  readonly right: Int32Array;
  /** Area vectors, from left to right. */
  readonly areas: Float64Array;
  /** Where the flux is taken. If absent, midway between the two centres. */
  readonly points?: Float64Array;
}

export interface BoundaryFaces {
  readonly volume: Int32Array;
  /** An index into the mesh's boundary names. */
  readonly boundary: Int32Array;
  /** Outward area vectors. */
  readonly areas: Float64Array;
  readonly points: Float64Array;
}

/**
 * All that a finite-volume scheme knows of a mesh. Anything that can fill this in can be solved on.
 *
 * Across a periodic boundary, a volume appears a second time as an *image*: a row with its own centre and faces, which
 * takes its state from the volume, turned by a rotation, and gives its residual back.
 */
export interface VolumeGraph {
  readonly dimension: number;
  readonly sizes: Float64Array;
  /**
   * Present if the graph is revolved about the x axis: each volume's area in the plane. Sizes and area vectors are then
   * those of one radian.
   */
  readonly sections?: Float64Array;
  readonly centres: Float64Array;
  readonly faces: InteriorFaces;
  readonly boundaryFaces: BoundaryFaces;
  /** The rows that each row's gradient is fitted to. At nodes, they are those that share a face with it, sorted. */
  readonly stencils: Lists;
  /** For each row, the volume that it is an image of, or the row itself. */
  readonly sources: Int32Array;
  /** For each image, the rotation from its source, by rows. */
  readonly rotations: ReadonlyMap<number, readonly number[]>;
  /** What of the mesh the volumes stand for, and the row of each node or cell. */
  readonly location: 'node' | 'cell';
  readonly rowOf: Int32Array;
}

/** A volume's pieces of one boundary are merged while their normals are within about 25 degrees. */
const MERGING_COSINE = 0.9;

/** Collects boundary faces one by one. */
export class BoundaryFaceList {
  readonly volume: number[] = [];
  readonly boundary: number[] = [];
  readonly areas: number[] = [];
  readonly points: number[] = [];
  /** The first face that `merge` gave each volume, and after each face, the volume's next. */
  private readonly firstOf = new Map<number, number>();
  private readonly following: number[] = [];

  add(volume: number, boundary: number, area: ArrayLike<number>, point: ArrayLike<number>): number {
    this.boundary.push(boundary);
    for (let d = 0; d < area.length; d++) {
      this.areas.push(area[d]);
      this.points.push(point[d]);
    }
    this.following.push(-1);
    return this.volume.push(volume) - 1;
  }

  /** Adds a piece of boundary to a face of the same volume that looks the same way, or else as a face of its own. */
  merge(volume: number, boundary: number, area: Float64Array, point: Float64Array): void {
    const { areas, points } = this;
    const dimension = area.length;
    let last = -1;
    for (let piece = this.firstOf.get(volume) ?? -1; piece >= 0; piece = this.following[piece]) {
      last = piece;
      let along = 0;
      let square = 0;
      let otherSquare = 0;
      for (let d = 0, at = piece * dimension; d < dimension; d++, at++) {
        along += area[d] * areas[at];
        square += area[d] * area[d];
        otherSquare += areas[at] * areas[at];
      }
      const size = Math.sqrt(square);
      const otherSize = Math.sqrt(otherSquare);
      if (this.boundary[piece] !== boundary || along <= MERGING_COSINE * size * otherSize) continue;
      for (let d = 0, at = piece * dimension; d < dimension; d++, at++) {
        areas[at] += area[d];
        points[at] += ((point[d] - points[at]) * size) / (size + otherSize);
      }
      return;
    }
    const face = this.add(volume, boundary, area, point);
    if (last < 0) this.firstOf.set(volume, face);
    else this.following[last] = face;
  }

  finish(): BoundaryFaces {
    return {
      volume: new Int32Array(this.volume),
      boundary: new Int32Array(this.boundary),
      areas: new Float64Array(this.areas),
      points: new Float64Array(this.points),
    };
  }
}
