import type { Kernel } from './backend.js';
import { DO_ADD_SINGLE, DO_PRODUCTS, DO_SUBTRACT, DO_SUBTRACT_SINGLE } from './codes.js';
import type { Field, Rows } from './items.js';
import { type Translation, UNIT } from './layout.js';
import type { Program } from './program.js';
import type { SweepStage } from './stages.js';
import { activeInputs, Lane, Sweep, slotsOf, transposed } from './sweep.js';

/** Where the derivatives of `residual` by `state` go: square blocks, stored by column. */
export interface JacobianTarget {
  readonly state: Field;
  readonly residual: Field;
  readonly blocks: Float32Array;
  /** Whether each block is stored by row instead. */
  readonly byRow: boolean;
  /** The block for a row of the residual and a row of the state. */
  locate(row: number, column: number): number;
}

/** Gives each unknown that an item reads its own direction. Every other field is held fixed. */
class JacobianSweep extends Sweep {
  /** The rows of the state that were read; source s owns the directions from s * width. */
  private readonly sources: Rows[] = [];
  private readonly places = new Map<Rows, Int32Array[]>();

  constructor(
    program: Program,
    dimension: number,
    private readonly target: JacobianTarget,
  ) {
    super(program, dimension);
  }

  override gather(field: Field, rows: Rows, first = 0, count = field.width - first): Lane[] {
    const lanes = super.gather(field, rows, first, count);
    if (field !== this.target.state) return lanes;
    if (!this.sources.includes(rows)) this.sources.push(rows);
    const base = this.sources.indexOf(rows) * field.width + first;
    for (const [k, lane] of lanes.entries()) lane.changes.set(base + k, this.program.constant(1));
    return lanes;
  }

  /** One call gives the formula's partial derivatives, and the chain rule carries every direction through them. */
  protected override call(translation: Translation, inputs: readonly Lane[]): Lane[] {
    const { jacobian, partials } = translation;
    const active = activeInputs(translation, inputs);
    if (jacobian === undefined || !partials || active.every((lane) => lane.changes.size === 0)) {
      return super.call(translation, inputs);
    }
    const slots = this.program.call(jacobian, slotsOf(inputs), partials.count);
    return partials.rows.map((row, output) => {
      const factors = new Map<number, number[]>();
      for (let k = 0; k < row.length; k += 2) {
        const partial = row[k + 1] === UNIT ? this.program.constant(1) : slots[row[k + 1]];
        active[row[k]].changes.forEach((change, direction) => {
          factors.set(direction, (factors.get(direction) ?? []).concat(partial, change));
        });
      }
      const lane = new Lane(slots[output]);
      for (const [direction, pairs] of factors) lane.changes.set(direction, this.sumOfProducts(pairs));
      return lane;
    });
  }

  private sumOfProducts(pairs: readonly number[]): number {
    const one = this.program.constant(1);
    if (pairs.length === 2 && pairs.includes(one)) return pairs[0] === one ? pairs[1] : pairs[0];
    return this.program.fill(DO_PRODUCTS, [pairs.length / 2], pairs, 1)[0];
  }

  protected override scatter(
    operation: number,
    field: Field,
    rows: Rows,
    values: readonly Lane[],
    first: number,
  ): void {
    if (field !== this.target.residual) return;
    const size = field.width;
    const column = Array.from({ length: size }, (_, k) => values[k - first]);
    const zero = this.program.constant(0);
    const single = operation === DO_SUBTRACT ? DO_SUBTRACT_SINGLE : DO_ADD_SINGLE;
    this.sources.forEach((_, source) => {
      const block = column.map((_, k) => column.map((lane) => lane?.changes.get(source * size + k) ?? zero));
      const slots = (this.target.byRow ? transposed(block) : block).flat();
      this.program.write(single, [this.target.blocks, this.placesOf(rows, source), size * size, 0, size * size], slots);
    });
  }

  private placesOf(rows: Rows, source: number): Int32Array {
    const known = this.places.get(rows) ?? [];
    this.places.set(rows, known);
    if (known[source]) return known[source];
    const { write } = rows;
    const { read } = this.sources[source];
    const places = this.program.items.backend.allocate<Int32Array>(Int32Array, write.length);
    for (let k = 0; k < write.length; k++) places[k] = write[k] < 0 ? -1 : this.target.locate(write[k], read[k]);
    known[source] = places;
    return places;
  }
}

/** Adds a stage's share of the Jacobian to the target's blocks. */
export function jacobianKernel(stage: SweepStage, target: JacobianTarget): Kernel {
  return stage.prepare((program) => new JacobianSweep(program, stage.dimension, target));
}
