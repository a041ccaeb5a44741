import type { Range } from '../kernels/jobs.js';
import type { Lists } from './lists.js';

/**
 * An order for a matrix's rows in which threads can eliminate and substitute side by side. Stages run one after
 * another; the parts of one stage share no entry, and run at once.
 */
export interface Schedule {
  /** The unknown that each row stands for. */
  readonly order: Int32Array;
  readonly stages: readonly (readonly Range[])[];
}

function scheduleOf(stages: readonly (readonly number[][])[]): Schedule {
  let rows = 0;
  const rangeOf = (part: number[]): Range => {
    rows += part.length;
    return [rows - part.length, rows];
  };
  return { order: Int32Array.from(stages.flat(2)), stages: stages.map((parts) => parts.map(rangeOf)) };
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
  const { offsets, items } = neighbours;
  const placed = new Uint8Array(preferred.length);
  const stages: number[][][] = [];
  for (let waiting = Array.from(preferred); waiting.length > 0; ) {
    const stage = Array.from({ length: parts }, (): number[] => []);
    waiting = waiting.filter((row) => {
      for (let k = offsets[row]; k < offsets[row + 1]; k++) {
        if (!placed[items[k]] && partOf[items[k]] < partOf[row]) return true;
      }
      stage[partOf[row]].push(row);
      return false;
    });
    for (const part of stage) for (const row of part) placed[row] = 1;
    stages.push(stages.length === 0 ? stage : stage.filter((part) => part.length > 0));
  }
  return scheduleOf(stages);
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
  const stages: number[][][] = [];
  const takenFor: number[] = [];
  for (const row of preferred) {
    for (let k = offsets[row]; k < offsets[row + 1]; k++) if (colours[items[k]] >= 0) takenFor[colours[items[k]]] = row;
    let colour = 0;
    while (takenFor[colour] === row) colour++;
    colours[row] = colour;
    stages[colour] ??= Array.from({ length: parts }, (): number[] => []);
    stages[colour][partOf[row]].push(row);
  }
  return scheduleOf(stages);
}
