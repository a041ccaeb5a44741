/** What a kernel must move and compute, counted from the jobs that it hands to its back end. */
import { readFileSync } from 'node:fs';
import * as codes from '../src/kernels/codes.js';
import { packagePath } from '../src/node/package-files.js';

const { ALTERNATE, BATCH, DO_CALL, DO_END, USE_LOWER, USE_UPPER } = codes;
const SUMS = [codes.DO_ADD, codes.DO_SUBTRACT, codes.DO_ADD_SINGLE, codes.DO_SUBTRACT_SINGLE];
const ON_ROWS = [codes.DO_GATHER, codes.DO_GATHER_SINGLE, codes.DO_STORE, ...SUMS];

const sumOf = (values) => values.reduce((sum, x) => sum + x, 0);

/** The sums, products, quotients and functions in each translated formula, by its number. Choices count for nothing. */
function countFormulas() {
  const source = readFileSync(packagePath('native', 'generated', 'formulas.h'), 'utf8');
  const arithmetic = /= (\S+ [-+*/] |squareRoot|exponential|logarithm)/g;
  const routines = source.split(/^static void \w+\(/m).slice(1);
  return routines.map((text) => text.match(arithmetic)?.length ?? 0);
}
const formulaOperations = countFormulas();

/** Each array is counted once, however often the sweep returns to its rows. Writing it back is not counted. */
function sweepCost(args, arrays, batches) {
  const lanes = batches * BATCH;
  let operations = 0;
  // A boundary's sweep names whole fields, but reaches only a row of each for each lane.
  const reached = new Map();
  for (let at = 2; at < args.length; at += args[at] === DO_END ? 1 : 2 + args[at + 1]) {
    const [instruction, , subject, , , , columns] = args.slice(at, at + 7);
    if (instruction === DO_CALL) operations += formulaOperations[subject];
    if (instruction === codes.DO_PRODUCTS) operations += 2 * subject;
    if (SUMS.includes(instruction)) operations += columns;
    if (!ON_ROWS.includes(instruction)) continue;
    const field = arrays[subject];
    reached.set(field, (reached.get(field) ?? 0) + lanes * columns * field.BYTES_PER_ELEMENT);
  }
  const bytes = sumOf(arrays.map((array) => Math.min(array.byteLength, reached.get(array) ?? Infinity)));
  return { bytes, operations: operations * lanes };
}

/** The block kernels work in single precision, which fits twice in a register, so their operations count half. */
function blockCost(kind, [size, ...rest], arrays, ranges) {
  const [lower, upper, columns] = rest.slice(0, 3).map((word) => arrays[word]);
  const mode = rest[4];
  const between = (starts) => sumOf(ranges.map(([first, end]) => starts[end] - starts[first]));
  const rows = sumOf(ranges.map(([first, end]) => end - first));
  const blockBytes = 4 * size * size + 4;
  if (kind === codes.JOB_SUBSTITUTE) {
    // Without the upper blocks, an alternating sweep still reads the diagonal.
    const blocks =
      (mode & USE_LOWER ? between(lower) : 0) + (mode & USE_UPPER ? between(upper) : mode & ALTERNATE ? rows : 0);
    // Each row has its place and its solution; going down it reads the input and scales, and going up writes the output.
    const rowBytes = 4 + 4 * size + (mode & USE_LOWER ? 4 + 16 * size : 0) + (mode & USE_UPPER ? 4 + 8 * size : 0);
    return {
      bytes: blocks * blockBytes + rows * (rowBytes + (mode & ALTERNATE ? 4 * size : 0)),
      operations: blocks * size ** 2,
    };
  }
  let products = rows;
  const span = (starts, row) => columns.subarray(starts[row], starts[row + 1]);
  for (const [first, end] of ranges) {
    for (let row = first; row < end; row++) {
      const own = new Set([...span(lower, row), ...span(upper, row)]);
      for (const pivot of span(lower, row)) products += span(upper, pivot).filter((column) => own.has(column)).length;
    }
  }
  return { bytes: (between(lower) + between(upper)) * blockBytes, operations: products * size ** 3 };
}

function jobCost({ words: [kind, parts, ...rest], arrays }) {
  const ranges = Array.from({ length: parts }, (_, part) => rest.slice(2 * part, 2 * part + 2));
  const args = rest.slice(2 * parts);
  const items = sumOf(ranges.map(([first, end]) => end - first));
  if (kind === codes.JOB_SWEEP) return sweepCost(args, arrays, items);
  if (kind === codes.JOB_FACTOR || kind === codes.JOB_SUBSTITUTE) return blockCost(kind, args, arrays, ranges);
  const bytes = sumOf(arrays.map((array) => array.byteLength));
  if (kind === codes.JOB_COMBINE) return { bytes, operations: 2 * args[2] * items };
  if (kind !== codes.JOB_GRADIENT) throw new Error(`bench/cost.ts cannot count a job of kind ${kind}`);
  const [dimension, width, , neighbours] = args;
  return { bytes, operations: arrays[neighbours].length * width * (1 + 2 * dimension) };
}

/** Watches the kernels that a back end prepares from now on. The function returned runs one, and gives its cost. */
export function meter(backend) {
  const prepare = backend.prepare.bind(backend);
  let jobs;
  backend.prepare = (job) => {
    const kernel = prepare(job);
    return () => {
      jobs?.push(job);
      kernel();
    };
  };
  return (kernel) => {
    jobs = [];
    kernel();
    const costs = jobs.map(jobCost);
    jobs = undefined;
    return { bytes: sumOf(costs.map(({ bytes }) => bytes)), operations: sumOf(costs.map((cost) => cost.operations)) };
  };
}
