import type { Range } from '../kernels/jobs.js';
import { groupValues, type Lists, pick } from './lists.js';

/**
 * An order for a matrix's rows in which threads can eliminate and substitute side by side. Stages run one after
 * another; the parts of one stage share no entry, and run at once.
 */
export interface Schedule {
  /** The unknown that each row stands for. */
  readonly order: Int32Array;
  readonly stages: readonly (readonly Range[])[];
}

/** `slots` gives each row's stage times `parts`, plus its part. */
function scheduleOf(slots: Int32Array, stages: number, parts: number, preferred: Int32Array): Schedule {
  const { offsets, items } = groupValues(stages * parts, pick(slots, preferred), preferred);
  const rangesOf = (stage: number): Range[] =>
    Array.from({ length: parts }, (_, part) => [offsets[stage * parts + part], offsets[stage * parts + part + 1]]);
  return { order: items, stages: Array.from({ length: stages }, (_, stage) => rangesOf(stage)) };
}

/**
 * Each partition's interior first, and then the seams between partitions. Nothing is dropped at the seams, so
 * threads barely change the factors' strength. Within a part, rows keep the `preferred` order.
 */
export function seamSchedule(
  neighbours: Lists,
  partOf: ArrayLike<number>,
  parts: number,
  preferred: Int32Array,
): Schedule {
  if (parts === 1) return { order: preferred, stages: [[[0, preferred.length]]] };
  const { offsets, items } = neighbours;
  const stageOf = new Int32Array(preferred.length);
  const slots = new Int32Array(preferred.length);
  let last = 0;
  // A row comes a stage after its neighbours in lower parts, so the parts are taken in turn.
  for (const row of groupValues(parts, new Int32Array(partOf).subarray(0, preferred.length)).items) {
    for (let k = offsets[row]; k < offsets[row + 1]; k++) {
      if (partOf[items[k]] < partOf[row]) stageOf[row] = Math.max(stageOf[row], stageOf[items[k]] + 1);
    }
    slots[row] = stageOf[row] * parts + partOf[row];
    last = Math.max(last, stageOf[row]);
  }
  const { order, stages } = scheduleOf(slots, last + 1, parts, preferred);
  return { order, stages: stages.map((ranges, stage) => ranges.filter(([first, end]) => stage === 0 || end > first)) };
}

/** Greedy colouring, so that no two neighbours share a colour: Anderson (1994). Each colour is a stage. */
export function colourSchedule(
  neighbours: Lists,
  partOf: ArrayLike<number>,
  parts: number,
  preferred: Int32Array,
): Schedule {
  const { offsets, items } = neighbours;
  const colours = new Int32Array(preferred.length).fill(-1);
  const slots = new Int32Array(preferred.length);
  let last = 0;
  const takenFor: number[] = [];
  for (const row of preferred) {
    for (let k = offsets[row]; k < offsets[row + 1]; k++) if (colours[items[k]] >= 0) takenFor[colours[items[k]]] = row;
    let colour = 0;
    while (takenFor[colour] === row) colour++;
    colours[row] = colour;
    slots[row] = colour * parts + partOf[row];
    last = Math.max(last, colour);
  }
  return scheduleOf(slots, last + 1, parts, preferred);
}
