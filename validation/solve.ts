import { join } from 'node:path';
import { runHere } from '../src/node/host.js';
import { readTable } from '../test/support/tables.js';

/** Runs a case, on one thread unless told otherwise. Its files stay in shockmesh-out/validation, to be looked at. */
export async function solve(name, setup, settings = {}) {
  const out = join('shockmesh-out', 'validation', name);
  const result = await runHere(setup, { threads: 1, out, ...settings }, new AbortController().signal, () => {});
  if (result.message) console.error(`${name}: ${result.message}`);
  return { ...result, surface: readTable(join(out, 'surface.csv')) };
}
