import type { Field } from '../kernels/items.js';
import type { Discretisation } from '../volumes/discretisation.js';
import type { GraphLevel } from '../volumes/levels.js';
import { CoarseLevel } from './coarse-level.js';
import type { Stepper } from './stepper.js';

/** `full` starts from the coarsest level's solution, and goes on as `w`. */
export type Cycle = 'v' | 'w' | 'full';

/** The cycles that full multigrid spends on each level before it moves up. */
const STARTING_CYCLES = 10;
/** A W cycle goes down twice only to a level that has less than this share of the volumes, which bounds its cost. */
const REVISITED = 0.4;
/** About how many of its smoother's steps a cycle is worth. */
const WORTH = 5;

/** Nonlinear multigrid by the full approximation scheme, with any stepper as its smoother. */
export class Multigrid implements Stepper {
  readonly pace: number;
  readonly memory: readonly Field[];
  depth: number;
  private readonly levels: CoarseLevel[] = [];
  private readonly smoothers: Stepper[];
  /** The smoothers' memories as they began. Coarse ones forget between visits, so a checkpoint need not hold them. */
  private readonly blanks: Float64Array[][];
  private readonly revisits: boolean[];

  constructor(
    flow: Discretisation,
    graphs: readonly GraphLevel[],
    smootherOf: (flow: Discretisation) => Stepper,
    private readonly cycle: Cycle,
  ) {
    for (const graph of graphs) this.levels.push(new CoarseLevel(this.levels.at(-1)?.flow ?? flow, graph));
    const flows = [flow, ...this.levels.map((level) => level.flow)];
    this.smoothers = flows.map(smootherOf);
    this.blanks = this.smoothers.map(({ memory }, k) =>
      memory.map(({ values }) => values.slice(0, k > 0 ? undefined : 0)),
    );
    const sizes = flows.map(({ halo, graph }) => halo.total(graph.count));
    this.revisits = graphs.map((_, k) => cycle !== 'v' && sizes[k + 1] < REVISITED * sizes[k]);
    this.memory = this.smoothers[0].memory;
    this.pace = Math.ceil(this.smoothers[0].pace / WORTH);
    this.depth = graphs.length;
  }

  get cfl(): number {
    return this.smoothers[0].cfl;
  }

  set cfl(cfl: number) {
    this.smoothers[0].cfl = cfl;
  }

  get ceiling(): number {
    return this.smoothers[0].ceiling;
  }

  set ceiling(ceiling: number) {
    this.smoothers[0].ceiling = ceiling;
  }

  start(): void {
    if (this.cycle !== 'full') return;
    for (const level of this.levels) level.detach();
    for (let level = this.depth; level > 0; level--) {
      for (let k = 0; k < STARTING_CYCLES; k++) this.visit(level);
      this.levels[level - 1].correct();
    }
  }

  step(): number {
    return this.visit(0);
  }

  /** One step on the way down and one on the way up. On the finest level, the next cycle's first does for the second. */
  private visit(level: number): number {
    const linearIterations = this.smooth(level);
    if (level === this.depth) return linearIterations;
    this.levels[level].restrict();
    this.visit(level + 1);
    if (this.revisits[level] && level + 1 < this.depth) this.visit(level + 1);
    this.levels[level].correct();
    if (level > 0) this.smooth(level);
    return linearIterations;
  }

  private smooth(level: number): number {
    const smoother = this.smoothers[level];
    if (level > 0) {
      smoother.cfl = this.cfl;
      for (let k = 0; k < smoother.memory.length; k++) smoother.memory[k].values.set(this.blanks[level][k]);
    }
    return smoother.step();
  }
}
