/** Removes nodes of a tetrahedral mesh by the edge contraction of best quality (Brune, Knepley and Scott, section 2.3). */
import { cross3, dot3, minus3, norm3, pointAt3 } from '../../geometry/space.js';
import type { Lists } from '../../linear/lists.js';
import { type Mesh, nodeCount } from '../../mesh/mesh.js';
import { Complex } from '../volume/complex.js';
import { FACING } from '../volume/measures.js';
import { aspectRatio } from './aspect.js';
import { turnsSharply } from './features.js';
import type { Orbit } from './images.js';

/** The cosine of the most that one contraction may turn a boundary triangle. */
const LEAST_COSINE = Math.cos(Math.PI / 6);
/** The largest share of the domain that may go with one node. It keeps a round far field round. */
const BITE = 0.001;

function complexOf(size: 2 | 3 | 4, nodes: number, corners: ArrayLike<number>, tags?: Int32Array): Complex {
  const complex = new Complex(size, nodes, corners.length / size);
  for (let at = 0; at < corners.length; at += size) {
    const [c, d] = [size > 2 ? corners[at + 2] : -1, size > 3 ? corners[at + 3] : -1];
    complex.add(corners[at], corners[at + 1], c, d, tags ? tags[at / size] : 0);
  }
  return complex;
}

export class Contraction {
  readonly cells: Complex;
  /** The boundary's triangles, tagged with their boundary. */
  readonly skin: Complex;
  readonly ridges: Complex;
  private readonly xyz: Float64Array;
  /** The cap on the aspect ratio of the cells that replace each node's. */
  private readonly caps: Float64Array;
  private readonly bite: number;
  private readonly marks: Int32Array;
  private mark = 0;
  /** The sides that face the node under study, three corners each. */
  private readonly link: number[] = [];
  private linkEnd = 0;

  constructor(mesh: Mesh, ridges: Lists, caps: Float64Array, volume: number) {
    const count = nodeCount(mesh);
    const ends: number[] = [];
    for (let node = 0; node < count; node++) {
      for (let k = ridges.offsets[node]; k < ridges.offsets[node + 1]; k++) {
        if (ridges.items[k] > node) ends.push(node, ridges.items[k]);
      }
    }
    this.xyz = mesh.coordinates;
    this.caps = caps;
    this.bite = BITE * volume;
    this.cells = complexOf(4, count, mesh.cells.nodes);
    this.skin = complexOf(3, count, mesh.faces.nodes, mesh.faceBoundary);
    this.ridges = complexOf(2, count, ends);
    this.marks = new Int32Array(count);
  }

  neighbours(node: number, { pool, starts, degrees, corners, size }: Complex = this.cells): number[] {
    const { marks } = this;
    const mark = ++this.mark;
    const found: number[] = [];
    marks[node] = mark;
    for (let k = starts[node], end = k + degrees[node]; k < end; k++) {
      for (let at = 4 * pool[k], last = at + size; at < last; at++) {
        if (marks[corners[at]] !== mark) found.push(corners[at]);
        marks[corners[at]] = mark;
      }
    }
    return found;
  }

  /** Whether the node could be removed. */
  remove(node: number): boolean {
    const target = this.bestTarget(node);
    if (target >= 0) this.merge(node, target);
    return target >= 0;
  }

  /** Removes all of a node's periodic images or none, and alike if their boundaries have the same triangles. */
  removeTogether({ nodes, sources, maps }: Orbit): boolean {
    // Contractions that share a cell could not be judged apart.
    if (nodes.some((node) => this.neighbours(node).some((other) => nodes.includes(other)))) return false;
    const choices = nodes.map((node) => this.targetsOf(node));
    let best: number[] | undefined;
    let least = Infinity;
    let areAlike = true;
    for (const first of choices[0]) {
      const targets = [first];
      for (let k = 1; k < nodes.length; k++) targets.push(maps[k][targets[sources[k]]]);
      areAlike &&= targets.every((target, k) => choices[k].includes(target));
      if (!areAlike) break;
      const costs = nodes.map((node, k) => {
        this.study(node);
        return this.cost(node, targets[k], this.caps[node]);
      });
      if (Math.max(...costs) < least) [best, least] = [targets, Math.max(...costs)];
    }
    const targets = areAlike ? best : nodes.map((node) => this.bestTarget(node));
    if (!targets || targets.includes(-1)) return false;
    for (let k = 0; k < nodes.length; k++) this.merge(nodes[k], targets[k]);
    return true;
  }

  /** A node of the boundary or of a ridge may move only along it. */
  private targetsOf(node: number): number[] {
    if (this.ridges.degrees[node] === 0) return this.neighbours(node, this.skin.degrees[node] ? this.skin : this.cells);
    const ends = this.neighbours(node, this.ridges);
    const isStuck = this.ridges.onEdge(ends[0], ends[1]) > 0 || turnsSharply(this.xyz, ends[0], node, ends[1]);
    return isStuck ? [] : ends;
  }

  private bestTarget(node: number): number {
    let best = -1;
    let least = this.caps[node];
    this.study(node);
    for (const target of this.targetsOf(node)) {
      const cost = this.cost(node, target, least);
      if (cost >= least) continue;
      best = target;
      least = cost;
    }
    return best;
  }

  private study(node: number): void {
    const { link, cells } = this;
    const { pool, corners } = cells;
    let count = 0;
    for (let k = cells.starts[node], end = k + cells.degrees[node]; k < end; k++) {
      const side = 4 * cells.placeOf(pool[k], node);
      for (let j = 0; j < 3; j++) link[count++] = corners[4 * pool[k] + FACING[side + j]];
    }
    this.linkEnd = count;
  }

  /** The worst aspect ratio that moving the node under study to `target` makes. Infinite if vetoed, or from `limit` up. */
  private cost(node: number, target: number, limit: number): number {
    const { link, xyz } = this;
    let worst = 0;
    for (let k = 0; k < this.linkEnd; k += 3) {
      if (link[k] === target || link[k + 1] === target || link[k + 2] === target) continue;
      const ratio = aspectRatio(xyz, link[k], link[k + 1], link[k + 2], target);
      if (ratio >= limit) return Infinity;
      if (ratio > worst) worst = ratio;
    }
    // Inside the domain, positive cells cannot but fill the same space.
    if (this.skin.degrees[node] === 0) return worst;
    return this.keepsShape(node, target) && this.keepsTopology(node, target) ? worst : Infinity;
  }

  private keepsShape(node: number, target: number): boolean {
    const { skin, xyz } = this;
    const [from, to] = [pointAt3(xyz, node), pointAt3(xyz, target)];
    let swept = 0;
    for (let k = skin.starts[node], end = k + skin.degrees[node]; k < end; k++) {
      const triangle = skin.pool[k];
      if (skin.has(triangle, target)) continue;
      const place = skin.placeOf(triangle, node);
      const a = pointAt3(xyz, skin.corners[4 * triangle + ((place + 1) % 3)]);
      const side = minus3(pointAt3(xyz, skin.corners[4 * triangle + ((place + 2) % 3)]), a);
      const before = cross3(side, minus3(from, a));
      const after = cross3(side, minus3(to, a));
      if (!(dot3(before, after) > LEAST_COSINE * norm3(before) * norm3(after))) return false;
      swept += dot3(before, minus3(to, a)) / 6;
    }
    return Math.abs(swept) <= this.bite;
  }

  /** The link condition: whatever node or edge is joined to both ends must be joined to the edge between them. */
  private keepsTopology(node: number, target: number): boolean {
    const { cells, skin, link, marks } = this;
    for (const complex of [skin, cells]) {
      const own = this.neighbours(node, complex);
      this.neighbours(target, complex);
      for (const other of own) {
        if (other !== target && marks[other] === this.mark && complex.onFace(node, target, other, -1) < 0) return false;
      }
    }
    for (let k = 0; k < this.linkEnd; k++) {
      const a = link[k];
      const b = link[k % 3 === 2 ? k - 2 : k + 1];
      if (a === target || b === target || marks[a] !== this.mark || marks[b] !== this.mark) continue;
      if (cells.onFace(target, a, b, -1) >= 0 && !this.shareCell(node, target, a, b)) return false;
    }
    // Two boundary triangles must not fall onto each other.
    const apexes = this.neighbours(node, skin).filter((k) => k !== target && skin.onFace(node, target, k, -1) >= 0);
    return [node, target].some((end) => skin.onFace(end, apexes[0], apexes[1], -1) < 0);
  }

  private shareCell(node: number, target: number, a: number, b: number): boolean {
    const { cells } = this;
    for (let k = cells.onEdge(node, target) - 1; k >= 0; k--) {
      if (cells.has(cells.found[k], a) && cells.has(cells.found[k], b)) return true;
    }
    return false;
  }

  private merge(node: number, target: number): void {
    this.cells.merge(node, target);
    this.skin.merge(node, target);
    this.ridges.merge(node, target);
  }
}
