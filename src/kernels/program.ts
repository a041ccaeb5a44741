import { allocateDoubles, copyOfDoubles, type Kernel } from './backend.js';
import { BATCH, DO_BROADCAST, DO_CALL, DO_END, JOB_SWEEP } from './codes.js';
import type { Items } from './items.js';
import { prepareJob, type Word } from './jobs.js';

const SLOT_BYTES = 8 * BATCH;

/** The instructions of one sweep. They work on slots of a scratch area, which are named by their byte offsets. */
export class Program {
  private readonly setup: Word[] = [];
  private readonly body: Word[] = [];
  private readonly constants = new Map<number, number>();
  private bytes = 0;

  constructor(readonly items: Items) {}

  /** Fresh slots, side by side. */
  slots(count: number): number[] {
    const first = this.bytes;
    this.bytes += count * SLOT_BYTES;
    return Array.from({ length: count }, (_, k) => first + k * SLOT_BYTES);
  }

  /** Slots that hold, in every lane, what `values` holds when the sweep starts. */
  broadcast(values: Float64Array): number[] {
    const slots = this.slots(values.length);
    this.setup.push(DO_BROADCAST, 3, values, values.length, slots[0]);
    return slots;
  }

  constant(value: number): number {
    const slot = this.constants.get(value) ?? this.broadcast(copyOfDoubles(this.items.backend, [value]))[0];
    this.constants.set(value, slot);
    return slot;
  }

  emit(operation: number, ...args: Word[]): void {
    this.body.push(operation, args.length, ...args);
  }

  call(routine: number, inputs: readonly number[], outputs: readonly number[]): void {
    this.emit(DO_CALL, routine, ...inputs, ...outputs);
  }

  prepare(): Kernel {
    const { backend, ranges } = this.items;
    const scratch = allocateDoubles(backend, (ranges.length * this.bytes) / 8);
    return prepareJob(backend, JOB_SWEEP, ranges, [scratch, this.bytes, ...this.setup, DO_END, ...this.body, DO_END]);
  }
}
