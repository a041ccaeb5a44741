import { inCircle, type Point } from '../geometry/predicates.js';
import { withRoom } from './room.js';
import { FIRST_NODE, type Triangulation, triangleOf } from './triangulation.js';

/** Swaps under a varying metric need not end by themselves. */
const MOST_PASSES = 12;

const nodeSquare = (xy: Float64Array, a: number, b: number): number =>
  (xy[2 * a] - xy[2 * b]) ** 2 + (xy[2 * a + 1] - xy[2 * b + 1]) ** 2;

/** The cosine of the largest angle of a triangle, from the squares of its sides. */
function widestCosine(a: number, b: number, c: number): number {
  const longest = Math.max(a, b, c);
  const others = longest === a ? b * c : longest === b ? a * c : a * b;
  return (a + b + c - 2 * longest) / (2 * Math.sqrt(others));
}

/**
 * A stretching S along the angle θ at each node, held as ln S (cos 2θ, sin 2θ). That is the logarithm of the metric
 * tensor, so averages do not cancel between opposite directions. Nodes never set are isotropic.
 */
export class Stretching {
  private readonly mesh: Triangulation;
  private logs = new Float64Array(0);
  /** The corners of the quadrilateral in hand, in the stretched plane. */
  private readonly mapped = new Float64Array(8);

  constructor(mesh: Triangulation) {
    this.mesh = mesh;
  }

  /** `across` points across the layers, and `ratio` is their cells' width over their height. */
  set(node: number, [x, y]: Point, ratio: number): void {
    const scale = Math.log(Math.max(1, ratio)) / (x * x + y * y);
    this.logs = withRoom(this.logs, 2 * this.mesh.nodes);
    this.logs[2 * node] = scale * (y * y - x * x);
    this.logs[2 * node + 1] = -2 * scale * x * y;
  }

  ratio(node: number): number {
    return Math.exp(Math.sqrt(this.logs[2 * node] ** 2 + this.logs[2 * node + 1] ** 2));
  }

  /** Blends the places where clouds meet, by averaging over neighbours. Call it once every node is in the mesh. */
  smooth(): void {
    const { mesh } = this;
    const logs = withRoom(this.logs, 2 * mesh.nodes);
    this.logs = new Float64Array(2 * mesh.nodes);
    for (let node = FIRST_NODE; node < mesh.nodes; node++) {
      let p = 0;
      let q = 0;
      let count = 0;
      let edge = mesh.edgeFrom[node];
      do {
        if (mesh.inside[triangleOf(edge)]) {
          p += logs[2 * node] + logs[2 * mesh.target(edge)];
          q += logs[2 * node + 1] + logs[2 * mesh.target(edge) + 1];
          count += 2;
        }
        edge = mesh.around(edge);
      } while (edge !== mesh.edgeFrom[node]);
      this.logs[2 * node] = p / (count || 1);
      this.logs[2 * node + 1] = q / (count || 1);
    }
  }

  /** Lawson's swaps in the locally stretched plane (Mavriplis 1991, section 5). */
  swapEdges(): void {
    const { mesh } = this;
    let active = new Uint8Array(mesh.nodes).fill(1);
    for (let pass = 0; pass < MOST_PASSES && active.includes(1); pass++) {
      const touched = new Uint8Array(mesh.nodes);
      for (let edge = 0; edge < 3 * mesh.triangles; edge++) {
        const a = mesh.origin[edge];
        if (!active[a] || mesh.twin[edge] < edge || !mesh.inside[triangleOf(edge)]) continue;
        const b = mesh.target(edge);
        const c = mesh.apex(edge);
        const d = mesh.apex(mesh.twin[edge]);
        if (!this.prefersSwap(a, b, c, d) || !mesh.canSwap(edge)) continue;
        mesh.swap(edge);
        touched[a] = touched[b] = touched[c] = touched[d] = 1;
      }
      active = touched;
    }
  }

  /** Whether c–d is a better diagonal than a–b. Where either makes an angle over 120°, the smaller angle wins. */
  private prefersSwap(a: number, b: number, c: number, d: number): boolean {
    const { logs, mapped } = this;
    const { xy } = this.mesh;
    const ab = nodeSquare(xy, a, b);
    const ac = nodeSquare(xy, a, c);
    const ad = nodeSquare(xy, a, d);
    const bc = nodeSquare(xy, b, c);
    const bd = nodeSquare(xy, b, d);
    const cd = nodeSquare(xy, c, d);
    const now = Math.min(widestCosine(ab, bc, ac), widestCosine(ab, bd, ad));
    const then = Math.min(widestCosine(cd, ac, ad), widestCosine(cd, bc, bd));
    if (Math.min(now, then) < -0.5) return then > now;

    const p = (logs[2 * a] + logs[2 * b] + logs[2 * c] + logs[2 * d]) / 4;
    const q = (logs[2 * a + 1] + logs[2 * b + 1] + logs[2 * c + 1] + logs[2 * d + 1]) / 4;
    const log = Math.sqrt(p * p + q * q);
    const ratio = Math.exp(log);
    // By the half-angle formulas, these are cos θ and sin θ times a factor, which does not change the circle's answer.
    const cos = p >= 0 ? (log > 0 ? 1 + p / log : 1) : q / log;
    const sin = p >= 0 ? (log > 0 ? q / log : 0) : 1 - p / log;
    for (let k = 1; k < 4; k++) {
      const node = k === 1 ? b : k === 2 ? c : d;
      const x = xy[2 * node] - xy[2 * a];
      const y = xy[2 * node + 1] - xy[2 * a + 1];
      mapped[2 * k] = x * cos + y * sin;
      mapped[2 * k + 1] = ratio * (y * cos - x * sin);
    }
    return inCircle(mapped, 0, 1, 2, mapped[6], mapped[7]);
  }
}
