import { listOf } from '../linear/lists.js';
import type { Discretisation } from '../volumes/discretisation.js';

/** The stalled iterations to watch before blaming any volume. A shock on its way passes through many in that time. */
const WATCH = 20;
/** A volume is to blame if it held this share of the squared residual, on average. */
const BLAME = 0.03;
/** No more than this share of a mesh, or 60 volumes of a small one, is made first order. Beyond that the trouble is not local. */
const MOST = 0.01;

/** Finds the few volumes that keep a march from converging, and gives up second order there alone. */
export class TroubleSpots {
  private readonly blame: Float64Array;
  private watched = 0;

  constructor(private readonly flow: Discretisation) {
    this.blame = new Float64Array(flow.graph.count);
  }

  /** Notes where the residual is now. `norm` is the norm of the scaled residual. */
  watch(norm: number): void {
    const { residual, scales, graph } = this.flow;
    for (let k = 0; k < graph.count * residual.width; k++) {
      this.blame[Math.floor(k / residual.width)] += (residual.values[k] / scales.values[k] / norm) ** 2;
    }
    this.watched++;
  }

  forget(): void {
    if (this.watched > 0) this.blame.fill(0);
    this.watched = 0;
  }

  /** Gives whether any volume was changed. */
  treat(): boolean {
    if (this.watched < WATCH) return false;
    const { graph, lowered } = this.flow;
    const culprits = [...this.blame.keys()].filter((row) => this.blame[row] > BLAME * this.watched);
    this.forget();
    const rows = new Set(
      culprits.flatMap((row) => [row, ...listOf(graph.neighbours, row)]).filter((row) => !lowered.values[row]),
    );
    const total = lowered.values.reduce((sum, flag) => sum + flag, rows.size);
    if (rows.size === 0 || total > Math.max(MOST * graph.count, 60)) return false;
    for (const row of rows) lowered.values[row] = 1;
    this.flow.lowerOrder();
    return true;
  }
}
