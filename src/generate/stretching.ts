import { incircle } from 'robust-predicates';
import type { Point } from '../geometry/predicates.js';
import { FIRST_NODE, type Triangulation, triangleOf } from './triangulation.js';

/** Swaps under a varying metric need not end by themselves. */
const MOST_PASSES = 12;

/**
 * A stretching S along the angle θ at each node, held as ln S (cos 2θ, sin 2θ). That is the logarithm of the metric
 * tensor, so averages do not cancel between opposite directions. Nodes never set are isotropic.
 */
export class Stretching {
  private readonly mesh: Triangulation;
  private logs: Point[] = [];

  constructor(mesh: Triangulation) {
    this.mesh = mesh;
  }

  /** `across` points across the layers, and `ratio` is their cells' width over their height. */
  set(node: number, [x, y]: Point, ratio: number): void {
    const scale = Math.log(Math.max(1, ratio)) / (x * x + y * y);
    this.logs[node] = [scale * (y * y - x * x), -2 * scale * x * y];
  }

  ratio(node: number): number {
    return Math.exp(Math.hypot(...this.mean([node])));
  }

  /** Averages each node's stretching with its neighbours', to blend the places where clouds meet. */
  smooth(): void {
    const { mesh } = this;
    this.logs = Array.from({ length: mesh.nodes }, (_, node): Point => {
      if (node < FIRST_NODE) return [0, 0];
      const nodes: number[] = [];
      let edge = mesh.edgeFrom[node];
      do {
        if (mesh.inside[triangleOf(edge)]) nodes.push(node, mesh.target(edge));
        edge = mesh.around(edge);
      } while (edge !== mesh.edgeFrom[node]);
      return this.mean(nodes);
    });
  }

  /** Lawson's swaps in the locally stretched plane (Mavriplis 1991, section 5). */
  swapEdges(): void {
    const { mesh } = this;
    let active = new Uint8Array(mesh.nodes).fill(1);
    for (let pass = 0; pass < MOST_PASSES; pass++) {
      const touched = new Uint8Array(mesh.nodes);
      for (let edge = 0; edge < 3 * mesh.triangles; edge++) {
        if (mesh.twin[edge] < edge || !active[mesh.origin[edge]] || !mesh.inside[triangleOf(edge)]) continue;
        const nodes = [mesh.origin[edge], mesh.target(edge), mesh.apex(edge), mesh.apex(mesh.twin[edge])];
        if (!mesh.canSwap(edge) || !this.prefersSwap(nodes)) continue;
        mesh.swap(edge);
        for (const node of nodes) touched[node] = 1;
      }
      active = touched;
    }
  }

  private mean(nodes: number[]): Point {
    const sum: Point = [0, 0];
    for (const node of nodes) {
      sum[0] += (this.logs[node]?.[0] ?? 0) / nodes.length;
      sum[1] += (this.logs[node]?.[1] ?? 0) / nodes.length;
    }
    return sum;
  }

  /** Whether c–d is a better diagonal than a–b. Where either makes an angle over 120°, the smaller angle wins. */
  private prefersSwap(nodes: number[]): boolean {
    const { xy } = this.mesh;
    const [a, b, c, d] = nodes;
    const cosine = (p: number, at: number, q: number): number => {
      const px = xy[2 * p] - xy[2 * at];
      const py = xy[2 * p + 1] - xy[2 * at + 1];
      const qx = xy[2 * q] - xy[2 * at];
      const qy = xy[2 * q + 1] - xy[2 * at + 1];
      return (px * qx + py * qy) / Math.sqrt((px * px + py * py) * (qx * qx + qy * qy));
    };
    const widest = (p: number, q: number, r: number): number =>
      Math.min(cosine(p, q, r), cosine(q, r, p), cosine(r, p, q));
    const now = Math.min(widest(a, b, c), widest(a, b, d));
    const then = Math.min(widest(c, d, a), widest(c, d, b));
    if (Math.min(now, then) < -0.5) return then > now;

    const [p, q] = this.mean(nodes);
    const ratio = Math.exp(Math.hypot(p, q));
    const angle = Math.atan2(q, p) / 2;
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    const mapped = (node: number): Point => {
      const x = xy[2 * node] - xy[2 * a];
      const y = xy[2 * node + 1] - xy[2 * a + 1];
      return [x * cos + y * sin, ratio * (y * cos - x * sin)];
    };
    return incircle(0, 0, ...mapped(b), ...mapped(c), ...mapped(d)) > 0;
  }
}
