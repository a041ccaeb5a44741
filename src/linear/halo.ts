import { type Backend, inSequence, type Kernel } from '../kernels/backend.js';
import type { Field } from '../kernels/items.js';
import type { Stage } from '../kernels/stages.js';
import { dotProducts } from '../kernels/vectors.js';
import type { Preconditioner } from './block-matrix.js';
import { groupBy, type Lists, listOf } from './lists.js';
import { ALONE, type Parcels, type Ranks, sumOver } from './ranks.js';

const NO_LISTS: Lists = { offsets: new Int32Array(1), items: new Int32Array() };

function pack({ values, width }: Field, rows: Int32Array, parcel: Float64Array): void {
  for (let k = 0, to = 0; k < rows.length; k++) {
    for (let from = rows[k] * width, end = to + width; to < end; ) parcel[to++] = values[from++];
  }
}

function unpack({ values, width }: Field, rows: Int32Array, parcel: Float64Array, add: boolean): void {
  for (let k = 0, from = 0; k < rows.length; k++) {
    for (let to = rows[k] * width, end = from + width; from < end; from++, to++)
      values[to] = add ? values[to] + parcel[from] : parcel[from];
  }
}

/**
 * The rows of a rank's fields that are *ghosts*: copies of rows that other ranks own. A state has its owners' values
 * there. A residual, and every vector of a linear solver, has zeros there, so that sums over the ranks count each row once.
 */
export class Halo {
  /** Whether the rows are a part of the whole. If not, no method does anything. */
  readonly split: boolean;
  private readonly isGhost: Uint8Array;
  private readonly parcels = new Map<number, [lent: Parcels, borrowed: Parcels]>();

  /** For each of `peers`, `lent` lists the own rows that are its ghosts, and `ghosts` those that it owns, in its order. */
  constructor(
    readonly ranks: Ranks = ALONE,
    rows = 0,
    readonly peers: Int32Array = new Int32Array(),
    private readonly lent = NO_LISTS,
    readonly ghosts = NO_LISTS,
  ) {
    this.split = ranks.count > 1;
    this.isGhost = new Uint8Array(rows);
    for (const row of ghosts.items) this.isGhost[row] = 1;
  }

  owns(row: number): boolean {
    return !this.split || this.isGhost[row] === 0;
  }

  /** The number of rows in the whole, of which this rank has `count` with its ghosts. */
  total(count: number): number {
    return sumOver(this.ranks, count - this.ghosts.items.length);
  }

  /** Gives the ghosts their owners' values. */
  spread(field: Field): void {
    if (!this.split) return;
    const [lent, borrowed] = this.parcelsFor(field.width);
    pack(field, this.lent.items, lent.values);
    this.ranks.exchange(this.peers, lent, borrowed);
    unpack(field, this.ghosts.items, borrowed.values, false);
  }

  /** The transpose of `spread`: adds the ghosts' values to their owners', and clears them. */
  fold(field: Field): void {
    if (!this.split) return;
    const [lent, borrowed] = this.parcelsFor(field.width);
    pack(field, this.ghosts.items, borrowed.values);
    this.ranks.exchange(this.peers, borrowed, lent);
    unpack(field, this.lent.items, lent.values, true);
    this.clear(field);
  }

  clear({ values, width }: Field): void {
    const rows = this.ghosts.items;
    for (let k = 0; k < rows.length; k++) for (let at = rows[k] * width, end = at + width; at < end; ) values[at++] = 0;
  }

  spreading(field: Field): Stage[] {
    return this.linearStage(field, this.spread, this.fold);
  }

  folding(field: Field): Stage[] {
    return this.linearStage(field, this.fold, this.spread);
  }

  clearing(field: Field): Stage[] {
    return this.linearStage(field, this.clear, this.clear);
  }

  /** The norm over all ranks of a vector whose ghosts are zero. */
  normOf(backend: Backend, vector: Float64Array): () => number {
    const square = dotProducts(backend, vector, [vector]);
    return () => Math.sqrt(this.ranks.sum(square())[0]);
  }

  /**
   * Restricted additive Schwarz: each rank solves on its own rows and its ghosts, with the owners' right side. What it
   * finds for the ghosts is of no use, and must be overwritten.
   */
  overlapping(local: Preconditioner, width: number): Preconditioner {
    if (!this.split) return local;
    return {
      factor: local.factor,
      solver: (values, scales, output) => {
        const input = { values, width };
        return inSequence([() => this.spread(input), local.solver(values, scales, output), () => this.clear(input)]);
      },
    };
  }

  /** The halo of `count` groups of these rows. A group has one owner, and every rank must group its rows as that does. */
  grouped(groupOf: ArrayLike<number>, count: number): Halo {
    if (!this.split) return this;
    const groupsIn = (rows: Lists): Lists =>
      groupBy(this.peers.length, (emit) => {
        const takenBy = new Int32Array(count).fill(-1);
        for (let peer = 0; peer < this.peers.length; peer++) {
          for (const row of listOf(rows, peer)) {
            if (takenBy[groupOf[row]] !== peer) emit(peer, groupOf[row]);
            takenBy[groupOf[row]] = peer;
          }
        }
      });
    return new Halo(this.ranks, count, this.peers, groupsIn(this.lent), groupsIn(this.ghosts));
  }

  private linearStage(field: Field, forward: (field: Field) => void, backward: (field: Field) => void): Stage[] {
    if (!this.split) return [];
    const on = (action: (field: Field) => void, target: Field): Kernel => action.bind(this, target);
    return [
      {
        value: () => on(forward, field),
        tangent: (shadows) => on(forward, shadows.of(field)),
        adjoint: (shadows) => on(backward, shadows.of(field)),
      },
    ];
  }

  private parcelsFor(width: number): [lent: Parcels, borrowed: Parcels] {
    const roomFor = ({ offsets, items }: Lists): Parcels => ({
      offsets: offsets.map((offset) => offset * width),
      values: new Float64Array(items.length * width),
    });
    const parcels = this.parcels.get(width) ?? [roomFor(this.lent), roomFor(this.ghosts)];
    this.parcels.set(width, parcels);
    return parcels;
  }
}

/** The halo of rows that are all there are. */
export const WHOLE = new Halo();
