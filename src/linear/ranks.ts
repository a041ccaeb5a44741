/** Numbers for each of some other ranks, end to end: `peers[k]` has those from `offsets[k]` to `offsets[k + 1]`. */
export interface Parcels {
  readonly offsets: Int32Array;
  readonly values: Float64Array;
}

/**
 * The processes that share one run. Every rank must make the same calls in the same order, so whatever decides a branch
 * must come from one of these calls. Rank 0 leads: it alone has the whole mesh, prints and writes.
 */
export interface Ranks {
  readonly rank: number;
  readonly count: number;
  /** Replaces each number by its sum over the ranks, and gives the same array. */
  sum<T extends Float64Array | Float32Array>(values: T): T;
  /** Likewise, by its greatest. */
  max(values: Float64Array): Float64Array;
  /** Sends each of `peers` its parcel, and fills in the one from it. Only the peers take part. */
  exchange(peers: Int32Array, outgoing: Parcels, incoming: Parcels): void;
  /** Every rank's value, on rank 0. The others get an empty list. Values are plain data, which may hold typed arrays. */
  gather<T>(value: T): T[];
  /** Gives each rank the value that rank 0 makes for it. Only rank 0 calls `make`, last for itself. */
  scatter<T>(make: (rank: number) => T): T;
  /** Gives all ranks the value that rank 0 makes. */
  broadcast<T>(make: () => T): T;
  /** Hands the memory of what is no longer needed back to the system. */
  tidy(): void;
}

/** A run in one process. */
export const ALONE: Ranks = {
  rank: 0,
  count: 1,
  sum: (values) => values,
  max: (values) => values,
  exchange: () => {},
  gather: (value) => [value],
  scatter: (make) => make(0),
  broadcast: (make) => make(),
  tidy: () => {},
};

export function sumOver(ranks: Ranks, value: number): number {
  return ranks.count === 1 ? value : ranks.sum(Float64Array.of(value))[0];
}

/** Every rank's value, on every rank. */
export function fromAll<T>(ranks: Ranks, value: T): T[] {
  const values = ranks.gather(value);
  return ranks.broadcast(() => values);
}

/** Of the ranks' candidates, the first with the highest score. */
export function bestOf<T>(ranks: Ranks, score: number, candidate: T): T {
  return fromAll(ranks, { score, candidate }).reduce((best, other) => (other.score > best.score ? other : best))
    .candidate;
}
