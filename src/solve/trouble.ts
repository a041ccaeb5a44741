import { listOf } from '../linear/lists.js';
import { sumOver } from '../linear/ranks.js';
import type { Discretisation } from '../volumes/discretisation.js';

/** The stalled iterations to watch before blaming any volume. A shock on its way passes through many in that time. */
const WATCH = 20;
/** A volume is to blame if it held this share of the squared residual, on average. */
const BLAME = 0.03;
/** No more than this share of a mesh, or 60 volumes of a small one, is made first order. Beyond that the trouble is not local. */
const MOST = 0.01;

/** The number of volumes that have been made first order. */
export function loweredCount({ lowered, loops, halo }: Discretisation): number {
  const flags = loops.vector(lowered);
  let own = 0;
  for (let row = flags.indexOf(1); row >= 0; row = flags.indexOf(1, row + 1)) if (halo.owns(row)) own++;
  return sumOver(halo.ranks, own);
}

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
    const { graph, halo, lowered } = this.flow;
    const culprits = [...this.blame.keys()].filter((row) => this.blame[row] > BLAME * this.watched);
    this.forget();
    const near = new Float64Array(graph.count);
    for (const row of culprits.flatMap((own) => [own, ...listOf(graph.neighbours, own)])) near[row] = 1;
    halo.fold({ values: near, width: 1 });
    const rows = [...near.keys()].filter((row) => near[row] && !lowered.values[row]);
    const added = sumOver(halo.ranks, rows.length);
    if (added === 0 || added + loweredCount(this.flow) > Math.max(MOST * halo.total(graph.count), 60)) return false;
    for (const row of rows) lowered.values[row] = 1;
    this.flow.lowerOrder();
    return true;
  }
}
