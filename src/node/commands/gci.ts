import { join } from 'node:path';
import { gridConvergence } from '../../adapt/grid-convergence.js';
import type { Result } from '../../case/result.js';
import { inputError } from '../../errors.js';
import { decodeText } from '../../formats/text.js';
import { OUTPUTS } from '../../post/forces.js';
import { readBytes } from '../files.js';

function readResult(path: string): Result {
  const file = path.toLowerCase().endsWith('.json') ? path : join(path, 'result.json');
  const text = decodeText(readBytes(file));
  let result: Result | undefined;
  try {
    result = JSON.parse(text);
  } catch {
    // It is refused below, with any other file that is no result.
  }
  const whole =
    result?.mesh?.cells && result.mesh.dimension && OUTPUTS.every((name) => Number.isFinite(result.forces?.[name]));
  if (!result || !whole)
    throw inputError('invalid-file', file, 'this is not the result of a run with forces', "Give a flow's folder");
  if (result.status !== 'converged')
    throw inputError('invalid-file', file, 'that run did not converge', 'Leave it out');
  return result;
}

/** The grid-convergence index of runs of one case on a family of meshes. */
export function gciCommand(paths: readonly string[], flags: { json?: boolean }): number {
  const results = paths.map(readResult).sort((a, b) => b.mesh.cells - a.mesh.cells);
  if (results.length < 2 || new Set(results.map(({ mesh }) => mesh.cells)).size < results.length) {
    throw inputError(
      'invalid-option',
      'gci',
      'it needs two or more runs, each on a mesh of another size',
      'Give such runs',
    );
  }
  const entries = OUTPUTS.map((name) => {
    const values = results.map(({ mesh, forces }) => ({
      size: mesh.cells ** (-1 / mesh.dimension),
      value: forces[name],
    }));
    return [name, { value: values[0].value, ...gridConvergence(values) }] as const;
  });
  const lines = entries.map(([name, { value, index, order, extrapolated }]) => {
    const trend = order
      ? `order ${order.toFixed(2)}, extrapolated ${extrapolated?.toPrecision(6)}`
      : 'no order observed';
    return `${name.toUpperCase()} = ${value.toPrecision(6)} ± ${index.toPrecision(2)}  (${trend})`;
  });
  console.log(flags.json ? JSON.stringify(Object.fromEntries(entries), null, 2) : lines.join('\n'));
  return 0;
}
