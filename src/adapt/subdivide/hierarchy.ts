import type { Lists } from '../../linear/lists.js';
import type { MeshLevel } from '../../mesh/levels.js';
import { type Mesh, nodeCount } from '../../mesh/mesh.js';
import type { PeriodicPair } from '../../mesh/periodic.js';
import { sidesAcross } from '../../mesh/periodic.js';
import { Shape } from '../../mesh/shapes.js';
import { medianDual } from '../../volumes/median-dual.js';
import { alignParents, matchPeriodic } from './boundary.js';
import { Closure } from './closure.js';
import { edgesAbove } from './edges.js';
import { generationsOf, heightsOf } from './generations.js';
import { isSimplex } from './green.js';
import { guard } from './guard.js';
import { interpolationTo } from './interpolation.js';
import { compare, type Leaves, leavesOf } from './leaves.js';
import { Nodes } from './nodes.js';
import { type Fineness, finenessOf, Needs, neededNodes, type Regions, splitToNeeds } from './regions.js';
import { keepFamilies, keepSplitEnds, splitMarked, wantedNodes } from './requests.js';
import { snap, Teams } from './snap.js';
import { restoreLeaves, type Saved, saveLeaves } from './storage.js';
import { balance, carryCells, carryNodes, cellVolumes, reconcile } from './transfer.js';
import { Tree } from './tree.js';

export interface EdgeList {
  /** Two nodes per edge, of `mesh`. */
  readonly ends: Int32Array;
}

export interface SubdivisionOptions {
  /**
   * Whether only the marked edges, and those that the rules add, are split. Prisms, hexahedra and quadrilaterals are
   * then split in some directions only. That is the default. With `false`, every cell at a marked edge is split wholly.
   */
  readonly partial?: boolean;
}

/** A first mesh and the history of its refinement by subdivision. It never changes: `adapt` gives another. */
export class Hierarchy {
  /** The leaves with their closure: conforming, with boundary faces, geometry and periodic links. */
  readonly mesh: Mesh;
  /** The generations below the first mesh. */
  readonly depth: number;
  private readonly generations: Uint8Array;
  private lists?: Lists;
  private readonly sizes: { node?: Float64Array; cell?: Float64Array } = {};

  private constructor(
    readonly first: Mesh,
    private readonly pairs: readonly PeriodicPair[],
    private readonly leaves: Leaves,
  ) {
    this.mesh = leaves.mesh;
    this.generations = generationsOf(leaves.tree);
    this.depth = this.generations.reduce((a, b) => Math.max(a, b), 0);
  }

  /** With `interiorNodes`, triangles and tetrahedra are closed round a node at their centres. */
  static of(mesh: Mesh, pairs: readonly PeriodicPair[], { interiorNodes = false } = {}): Hierarchy {
    // An edge and its image must be split together, so the faces must match.
    for (const pair of pairs) sidesAcross(mesh, pair);
    return new Hierarchy(mesh, pairs, leavesOf(mesh, Tree.of(mesh.cells, interiorNodes), Nodes.of(mesh)));
  }

  static restore(first: Mesh, pairs: readonly PeriodicPair[], saved: Saved): Hierarchy {
    return new Hierarchy(first, pairs, restoreLeaves(first, saved));
  }

  /** Plain arrays that, with the first mesh, give this hierarchy back bit for bit. */
  save(): Saved {
    return saveLeaves(this.leaves);
  }

  /** Every edge of `mesh` once. */
  edges(): EdgeList {
    const { offsets, items } = this.edgeLists();
    const ends = new Int32Array(2 * items.length);
    for (let node = 0; node + 1 < offsets.length; node++) {
      for (let k = offsets[node]; k < offsets[node + 1]; k++) {
        ends[2 * k] = node;
        ends[2 * k + 1] = items[k];
      }
    }
    return { ends };
  }

  /**
   * Marks are per edge: 1 split, -1 may be undone, 0 keep. A node goes if all its edges may be undone and no rule needs
   * it, one generation at a time.
   */
  adapt(marks: Int8Array, { partial = true }: SubdivisionOptions = {}): Hierarchy {
    const edges = this.edgeLists();
    if (marks.length !== edges.items.length)
      throw new RangeError(`There are ${marks.length} marks for ${edges.items.length} edges`);
    let [splits, undone] = [0, 0];
    for (let k = 0; k < marks.length; k++) {
      if (marks[k] > 0) splits++;
      if (marks[k] < 0) undone++;
    }
    if (splits + undone === 0) return this;
    if (undone === marks.length) return this.pushedDown();
    const kept = this.keptBelow(1, wantedNodes(this.leaves, edges, marks));
    return this.rebuilt(kept, splits, (closure, close) => {
      splitMarked(this.leaves, edges, marks, !partial, closure);
      close();
    });
  }

  /** The least hierarchy in which each cell is as fine as the regions at its corners ask. If that is this one, itself. */
  cover(regions: Regions): Hierarchy {
    const { leaves } = this;
    const needs = new Needs(regions, leaves.nodes.count);
    const more = leaves.nodes.count >> 2;
    const next = this.rebuilt(neededNodes(leaves, needs), more, (closure, close) =>
      splitToNeeds(closure, needs, close),
    );
    let changed = false;
    compare(leaves, next.leaves, (_start, _end, _nextStart, _nextEnd, same) => {
      changed ||= !same;
    });
    return changed ? next : this;
  }

  /** The nodes of `mesh` from this one on are the centres of closures. */
  get firstCentre(): number {
    return this.leaves.nodes.count;
  }

  fineness(): Fineness {
    return finenessOf(this.leaves);
  }

  /**
   * Values on `from.mesh`, which has the same first mesh, carried to `mesh`. Their integrals over median-dual or primal
   * volumes are kept; or over `sizes`, the volumes of the two meshes, if the caller has its own. `isSound` judges a
   * row of the result. If the sound rows are a convex set, as states with positive density and pressure are, rows stay so.
   */
  transfer(
    from: Hierarchy,
    values: Float64Array,
    width: number,
    location: 'node' | 'cell',
    sizes: readonly [from: Float64Array, to: Float64Array] = [from.sizesAt(location), this.sizesAt(location)],
    isSound?: (values: Float64Array, at: number) => boolean,
  ): Float64Array {
    if (values.length !== width * sizes[0].length)
      throw new RangeError(`There are ${values.length} values for ${sizes[0].length} ${location}s of width ${width}`);
    const carried =
      location === 'cell'
        ? carryCells(from.leaves, this.leaves, values, width, sizes[0])
        : carryNodes(from.leaves, this.leaves, values, width, sizes[1], isSound);
    if (location === 'node') reconcile([from.periodicLinks(), this.periodicLinks()], values, carried, width, sizes[1]);
    balance(values, sizes[0], carried, sizes[1], width);
    return carried;
  }

  /** Multigrid levels from fine to coarse, without `mesh` itself (Connell and Holmes 1994, section VI). */
  levels(kind: 'push-down' | 'clipping'): MeshLevel[] {
    const levels: MeshLevel[] = [];
    for (let fine: Hierarchy = this; fine.depth > 0; ) {
      const coarse: Hierarchy = kind === 'clipping' ? fine.clipped() : fine.pushedDown();
      levels.push({ mesh: coarse.mesh, interpolation: interpolationTo(fine.leaves, coarse.leaves) });
      fine = coarse;
    }
    return levels;
  }

  private edgeLists(): Lists {
    this.lists ??= edgesAbove(this.mesh);
    return this.lists;
  }

  private sizesAt(location: 'node' | 'cell'): Float64Array {
    const { mesh, sizes } = this;
    sizes[location] ??= location === 'cell' ? cellVolumes(mesh) : dualSizes(mesh);
    return sizes[location];
  }

  /** Periodic nodes, each followed by its image. */
  periodicLinks(): number[] {
    if (this.pairs.length === 0) return [];
    const { tree, nodes } = this.leaves;
    const closure = new Closure(tree, nodes, new Uint8Array(nodes.count).fill(1));
    return [
      ...this.pairs.map(({ partners }) => [...partners].flat()),
      ...matchPeriodic(this.first, this.pairs, closure),
    ].flat();
  }

  /** Adds to `kept` the nodes that stay when every place loses its last `reach` generations. */
  private keptBelow(reach: number, kept: Uint8Array): Uint8Array {
    const { leaves, generations } = this;
    const heights = heightsOf(leaves.tree, generations);
    if (reach === 1) keepSplitEnds(leaves, generations, kept);
    return keepFamilies(leaves, kept, (cell) => heights[cell] > reach);
  }

  private pushedDown(): Hierarchy {
    return this.shallower((reach, kept) => this.keptBelow(reach, kept));
  }

  private clipped(): Hierarchy {
    const { leaves, generations, depth } = this;
    return this.shallower((reach, kept) => keepFamilies(leaves, kept, (cell) => generations[cell] + reach <= depth));
  }

  /** Drops one generation. Cells that are split in crossed directions can hold each other, and then more must go. */
  private shallower(keep: (reach: number, kept: Uint8Array) => Uint8Array): Hierarchy {
    for (let reach = 1; reach <= this.depth + 1; reach++) {
      const coarse = this.rebuilt(keep(reach, new Uint8Array(this.leaves.nodes.count)), 0);
      if (coarse.depth < this.depth) return coarse;
    }
    return this;
  }

  /** The least hierarchy with the kept nodes and those that `request` adds, about `more`, before it calls `close`. */
  private rebuilt(
    kept: Uint8Array,
    more: number,
    request: (closure: Closure, close: () => void) => void = (_, close) => close(),
  ): Hierarchy {
    const { first, pairs } = this;
    const before = this.leaves.nodes.count;
    // Room that is never written to costs no memory, and saves copying as the arrays grow.
    const nodes = this.leaves.nodes.copy(Math.ceil(1.25 * more));
    const tree = this.leaves.tree.pruned(kept, 9 * more);
    const closure = new Closure(tree, nodes, kept);
    let links: number[][] = [];
    const isSimplicial = first.cells.shapes.every(isSimplex);
    request(closure, () =>
      closure.run(isSimplicial, () => {
        links = matchPeriodic(first, pairs, closure);
      }),
    );

    const { live } = closure;
    const total = nodes.count;
    const numbers = nodes.compact(live);
    if (nodes.count < total) {
      for (let k = 0; k < tree.offsets[tree.count]; k++) tree.corners[k] = numbers[tree.corners[k]];
      links = links.map((list) => list.map((node) => numbers[node]));
    }
    if (first.faces.shapes.includes(Shape.quadrilateral)) alignParents(nodes, pairs, links);
    const leaves = leavesOf(first, tree, nodes);
    if (leaves.mesh !== first && (first.geometry || first.surface)) {
      const old = nodes.count - (total - before);
      const teams = new Teams(nodes.count);
      for (const list of links) for (let k = 0; k < list.length; k += 2) teams.join(list[k], list[k + 1]);
      if (old < nodes.count) snap(leaves, old, pairs, links, teams);
      guard(leaves, old, teams);
    }
    return new Hierarchy(first, pairs, leaves);
  }
}

function dualSizes(mesh: Mesh): Float64Array {
  const { shapes, nodes } = mesh.cells;
  if (!shapes.every((code) => code === Shape.tetrahedron)) return medianDual(mesh, []).sizes;
  const volumes = cellVolumes(mesh);
  const sizes = new Float64Array(nodeCount(mesh));
  for (let k = 0; k < nodes.length; k++) sizes[nodes[k]] += volumes[k >> 2] / 4;
  return sizes;
}
