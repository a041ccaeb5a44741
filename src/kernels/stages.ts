import { type Backend, inSequence, type Kernel } from './backend.js';
import { JOB_GRADIENT } from './codes.js';
import { type Field, type Items, makeField, type Rows } from './items.js';
import { prepareJob, type Range } from './jobs.js';
import { Program } from './program.js';
import { type Lane, Sweep } from './sweep.js';
import { clearing } from './vectors.js';

/** For each field that varies, a second field that holds its derivative. */
export class Shadows extends Map<Field, Field> {
  constructor(private readonly backend: Backend) {
    super();
  }

  of(field: Field): Field {
    const shadow = this.get(field) ?? makeField(this.backend, field.values.length / field.width, field.width);
    this.set(field, shadow);
    return shadow;
  }
}

/** One pass over the data. A list of stages is a function of fields, such as the residual as a function of the state. */
export interface Stage {
  value(): Kernel;
  /** Carries derivatives forward, about the values that the last run of `value` left in the fields. */
  tangent(shadows: Shadows): Kernel;
}

export function valueKernel(stages: readonly Stage[]): Kernel {
  return inSequence(stages.map((stage) => stage.value()));
}

export function tangentKernel(stages: readonly Stage[], shadows: Shadows): Kernel {
  return inSequence(stages.map((stage) => stage.tangent(shadows)));
}

class TangentSweep extends Sweep {
  constructor(
    program: Program,
    dimension: number,
    private readonly shadows: Shadows,
  ) {
    super(program, dimension);
  }

  override gather(field: Field, rows: Rows, first = 0, count = field.width - first): Lane[] {
    const lanes = super.gather(field, rows, first, count);
    const shadow = this.shadows.get(field);
    if (shadow)
      for (const [k, slot] of this.gatherSlots(shadow, rows, first, count).entries()) lanes[k].changes.set(0, slot);
    return lanes;
  }

  protected override scatter(
    operation: number,
    field: Field,
    rows: Rows,
    values: readonly Lane[],
    first: number,
  ): void {
    this.scatterSlots(operation, this.shadows.of(field), rows, this.changesOf(values, 0), first);
  }
}

export class SweepStage implements Stage {
  constructor(
    readonly items: Items,
    readonly dimension: number,
    readonly describe: (sweep: Sweep) => void,
  ) {}

  /** Prepares the stage as the given kind of sweep sees it. */
  prepare(makeSweep: (program: Program) => Sweep): Kernel {
    const program = new Program(this.items);
    this.describe(makeSweep(program));
    return program.prepare();
  }

  value(): Kernel {
    return this.prepare((program) => new Sweep(program, this.dimension));
  }

  tangent(shadows: Shadows): Kernel {
    return this.prepare((program) => new TangentSweep(program, this.dimension, shadows));
  }
}

export function clearStage(backend: Backend, field: Field): Stage {
  return {
    value: () => clearing(backend, field.values),
    tangent: (shadows) => clearing(backend, shadows.of(field).values),
  };
}

/** For each row, its neighbours and `dimension` weights for each of them. */
export interface Stencil {
  readonly dimension: number;
  readonly ranges: readonly Range[];
  readonly offsets: Int32Array;
  readonly neighbours: Int32Array;
  readonly weights: Float64Array;
}

/** A row of `gradients` holds the x derivatives of all columns of `values` (at least four), then y, then z. */
export function gradientStage(backend: Backend, stencil: Stencil, values: Field, gradients: Field): Stage {
  const { dimension, ranges, offsets, neighbours, weights } = stencil;
  const prepare = (from: Field, to: Field): Kernel =>
    prepareJob(backend, JOB_GRADIENT, ranges, [
      dimension,
      from.width,
      offsets,
      neighbours,
      weights,
      from.values,
      to.values,
    ]);
  return {
    value: () => prepare(values, gradients),
    tangent: (shadows) => prepare(shadows.of(values), shadows.of(gradients)),
  };
}
