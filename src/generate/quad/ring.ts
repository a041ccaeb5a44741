/**
 * The ring of cells between a border and the lattice. Ebeida et al. trim the front, project it, and then turn edges to
 * mend angles. Here one search settles all three: the ring is the cheapest closed path from spoke to spoke.
 *
 *      a-----b        a---b        a---via         a---v
 *      |     |         \ /         |    |          |   |
 *      u-----v          u          u----b          u---corner
 *       plain          fan          kite           mitre
 */
import { distance, type Point } from '../../geometry/predicates.js';
import { groupBy, type Lists } from '../../linear/lists.js';
import { angleCost, FAULT, misfit } from './cell-cost.js';
import { BUFFER, type Shore, type Spoke } from './spokes.js';
import type { Station } from './stations.js';

/** A spoke of a ring, and the corner that the cell after it has besides the ends of its two spokes, if any. */
export interface Rung {
  readonly station: Station;
  readonly node: number;
  /** A kite's node. */
  readonly via?: number;
  /** A mitre's station. */
  readonly corner?: Station;
}

export interface Ring {
  /** Empty if no ring could be closed. */
  readonly rungs: Rung[];
  /** Where it broke off, or has an angle out of bounds. */
  readonly faults: Point[];
}

/** The stations that the search for a first spoke covers. */
const WINDOW = 120;
/** A hollow corner that turns by more than this leaves its cell no choice of angle. */
const SHARP = (-130 * Math.PI) / 180;
/** The weights, beside the angles', of a spoke's length, of a wall edge's, and of a wall edge that cuts a bend. */
const DEPTH_WEIGHT = 0.6;
const WIDTH_WEIGHT = 0.5;
const SHORTCUT_WEIGHT = 100;

/** Places count spokes over two laps, so that a path may pass the first station. */
class RingSearch {
  private readonly spokes: Spoke[];
  /** For each station of two laps: the length of border before it, and the next corner. */
  private readonly arcs: Float64Array;
  private readonly nextCorners: Int32Array;
  /** The nodes that have spokes, numbered, and the spokes of each. */
  private readonly numbers = new Map<number, number>();
  private readonly spokesAt: Lists;
  private readonly steps = new Map<number, number[]>();
  /** For each place: the least cost of a path to it, and that path's last place and last kite's node. */
  private readonly costs: Float64Array;
  private readonly before: Int32Array;
  private readonly vias: Int32Array;
  private readonly cell = new Float64Array(8);
  private breaks: Point[] = [];

  constructor(
    private readonly shore: Shore,
    private readonly stations: readonly Station[],
    private readonly depth: number,
  ) {
    const count = stations.length;
    const spokes = shore.spokesOf(stations, depth + 1.5);
    this.spokes = spokes;
    this.arcs = new Float64Array(3 * count + 1);
    this.nextCorners = new Int32Array(3 * count).fill(3 * count);
    for (let k = 1; k <= 3 * count; k++)
      this.arcs[k] = this.arcs[k - 1] + distance(stations[(k - 1) % count].point, stations[k % count].point);
    for (let k = 3 * count - 2; k >= 0; k--)
      this.nextCorners[k] = stations[(k + 1) % count].turn === undefined ? this.nextCorners[k + 1] : k + 1;
    for (const { node } of spokes) if (!this.numbers.has(node)) this.numbers.set(node, this.numbers.size);
    this.spokesAt = groupBy(this.numbers.size, (emit) => {
      for (let k = 0; k < spokes.length; k++) emit(this.numbers.get(spokes[k].node) as number, k);
    });
    this.costs = new Float64Array(2 * spokes.length);
    this.before = new Int32Array(2 * spokes.length);
    this.vias = new Int32Array(2 * spokes.length);
  }

  ring(): Ring {
    const { spokes, stations, costs } = this;
    const first = spokes.length > 0 ? this.anchor() : -1;
    if (first < 0) return { rungs: [], faults: this.breaks.length > 0 ? this.breaks : [stations[0].point] };
    const last = first + spokes.length;
    this.search(first, first + 1, last + 1);
    if (costs[last] === Infinity) this.breaks.push(stations[spokes[first].station].point);
    if (this.breaks.length > 0) return { rungs: [], faults: this.breaks };
    const path = this.pathTo(last);
    const faults: Point[] = [];
    const rungs = path.slice(1).map((end, k): Rung => {
      const place = path[k];
      const { station, node } = this.spokeAt(place);
      if (costs[end] - costs[place] >= FAULT) faults.push(stations[station].point);
      const corner =
        this.spokeAt(end).node === node ? stations[this.nextCorners[station] % stations.length] : undefined;
      return { station: stations[station], node, corner, via: this.vias[end] < 0 ? undefined : this.vias[end] };
    });
    return { rungs, faults };
  }

  private spokeAt(place: number): Spoke {
    return this.spokes[place % this.spokes.length];
  }

  private stationOf(place: number): number {
    return this.spokeAt(place).station + (place < this.spokes.length ? 0 : this.stations.length);
  }

  private pathTo(end: number): number[] {
    const path: number[] = [];
    for (let place = end; place >= 0; place = this.before[place]) path.push(place);
    return path.reverse();
  }

  /** A spoke to start from: the middle one of the best path with free ends, about the middle of the longest curve. */
  private anchor(): number {
    const { stations, spokes, nextCorners, arcs, costs } = this;
    const count = stations.length;
    let longest = 0;
    for (let k = 0; k < count; k = nextCorners[k])
      if (arcs[nextCorners[k]] - arcs[k] > arcs[nextCorners[longest]] - arcs[longest]) longest = k;
    const span = Math.min(WINDOW, count - 1);
    const from = (((longest + nextCorners[longest] - span) >> 1) + count) % count;
    const placeOf = (station: number): number => {
      let place = 0;
      while (place < 2 * spokes.length && this.stationOf(place) < station) place++;
      return place;
    };
    const ends = Math.min(8, span >> 2);
    const [start, end] = [placeOf(from), placeOf(from + span)];
    this.search(start, placeOf(from + ends), end);
    let best = end - 1;
    for (let place = placeOf(from + span - ends); place < end; place++) if (costs[place] < costs[best]) best = place;
    if (best < start || costs[best] === Infinity) return -1;
    const offCentre = (place: number): number => Math.abs(this.stationOf(place) - from - span / 2);
    return this.pathTo(best).reduce((a, b) => (offCentre(b) < offCentre(a) ? b : a)) % spokes.length;
  }

  /** Finds the cheapest paths from any place in `start` to `free` to each before `end`. Where all break off, it begins anew. */
  private search(start: number, free: number, end: number): void {
    const { costs, before, stations } = this;
    costs.fill(Infinity, start, end).fill(0, start, free);
    before.fill(-1, start, end);
    this.breaks = [];
    let [reached, lastBreak] = [free - 1, -Infinity];
    for (let place = start; place < end; place++) {
      if (place > reached) {
        const station = this.stationOf(place);
        if (station > lastBreak + 4) this.breaks.push(stations[station % stations.length].point);
        [costs[place], lastBreak] = [0, station];
      }
      if (costs[place] < Infinity) reached = Math.max(reached, this.leave(place, end));
    }
  }

  /** The nodes to which the front can go on from a node, with whole cells or half squares on its left. */
  private stepsFrom(node: number): number[] {
    let steps = this.steps.get(node);
    if (steps) return steps;
    const { lattice } = this.shore;
    const { offsets, items } = lattice.around;
    steps = [];
    for (let k = offsets[node]; k < offsets[node + 1]; k++) {
      const diagonal = lattice.diagonalFrom(items[k]);
      steps.push(lattice.corners[lattice.next(items[k])]);
      if (diagonal >= 0) steps.push(diagonal);
    }
    this.steps.set(node, steps);
    return steps;
  }

  /** Tries every cell that can follow a spoke, and returns the farthest place that one reaches. */
  private leave(place: number, end: number): number {
    const { spokes, stations, costs, shore } = this;
    const { offsets, items } = this.spokesAt;
    const { node, station } = this.spokeAt(place);
    const { turn = 0, size } = stations[station];
    let reached = place;
    const tryNode = (next: number, via: number): void => {
      const number = this.numbers.get(next);
      if (number === undefined) return;
      for (let k = offsets[number]; k < offsets[number + 1]; k++) {
        let other = items[k];
        while (other <= place) other += spokes.length;
        if (other >= end) continue;
        const cost = costs[place] + this.cellCost(place, other, via);
        if (!(cost < costs[other])) continue;
        costs[other] = cost;
        this.before[other] = place;
        this.vias[other] = via;
        reached = Math.max(reached, other);
      }
    };
    if ((stations[this.nextCorners[station] % stations.length].turn as number) < -0.5) tryNode(node, -1);
    for (const next of this.stepsFrom(node)) {
      tryNode(next, -1);
      if (turn > 0 && shore.clearance(next) >= BUFFER * size)
        for (const beyond of this.stepsFrom(next)) if (beyond !== node) tryNode(beyond, next);
    }
    return reached;
  }

  private putStation(corner: number, station: number): void {
    const { point } = this.stations[station % this.stations.length];
    this.cell[2 * corner] = point[0];
    this.cell[2 * corner + 1] = point[1];
  }

  private putNode(corner: number, node: number): void {
    const { xy } = this.shore.lattice;
    this.cell[2 * corner] = xy[2 * node];
    this.cell[2 * corner + 1] = xy[2 * node + 1];
  }

  /** By what share the border between two stations is longer than the side of the cell that leaves `corner`. */
  private shortcut(from: number, to: number, corner: number): number {
    const { cell, arcs } = this;
    const [x, y] = [cell[2 * corner + 2] - cell[2 * corner], cell[2 * corner + 3] - cell[2 * corner + 1]];
    return (arcs[to] - arcs[from]) / Math.sqrt(x * x + y * y) - 1;
  }

  private cellCost(place: number, other: number, via: number): number {
    const { cell, stations, nextCorners, arcs, depth } = this;
    const a = this.spokeAt(place);
    const b = this.spokeAt(other);
    const u = this.stationOf(place);
    const v = this.stationOf(other);
    const corner = nextCorners[u];
    const isMitre = a.node === b.node;
    if (isMitre ? v <= corner || v > nextCorners[corner] : v > corner || (via >= 0 && v > u)) return Infinity;
    const deep = DEPTH_WEIGHT * (misfit(a.length / depth) + misfit(b.length / depth));
    this.putStation(0, u);
    if (isMitre) {
      this.putStation(1, corner);
      this.putStation(2, v);
      this.putNode(3, a.node);
      const given = (stations[corner % stations.length].turn as number) < SHARP ? 1 : -1;
      const shortcuts = this.shortcut(u, corner, 0) + this.shortcut(corner, v, 1);
      return angleCost(cell, 4, given) + deep + Math.min(FAULT / 2, SHORTCUT_WEIGHT * shortcuts);
    }
    if (u === v) {
      if (!((stations[a.station].turn ?? 0) > 0)) return Infinity;
      this.putNode(1, b.node);
      if (via >= 0) this.putNode(2, via);
      this.putNode(via < 0 ? 2 : 3, a.node);
      return angleCost(cell, via < 0 ? 3 : 4) + deep + 0.5;
    }
    const width = (2 * (arcs[v] - arcs[u])) / (stations[a.station].size + stations[b.station].size);
    if (width > 4) return Infinity;
    this.putStation(1, v);
    this.putNode(2, b.node);
    this.putNode(3, a.node);
    return angleCost(cell, 4) + width * deep + WIDTH_WEIGHT * misfit(width) + SHORTCUT_WEIGHT * this.shortcut(u, v, 0);
  }
}

/** `depth` is the length that spokes should have, in squares. */
export function findRing(shore: Shore, stations: readonly Station[], depth: number): Ring {
  return new RingSearch(shore, stations, depth).ring();
}
