import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { packagePath } from '../../src/node/package-files.js';
import { output } from '../support/installed.js';

export const readme = readFileSync(packagePath('README.md'), 'utf8');

/** What a command of the package that is installed in `folder` prints as JSON. */
export const jsonOf = async (line, folder, env) =>
  JSON.parse(await output('npx', ['--no', 'shockmesh', ...line.split(' '), '--json'], folder, env));

/** Runs the first command that the README gives, and checks its drag. Gives the back end that ran. */
export async function runReadmeCommand(folder, env) {
  const { status, forces, backend } = await jsonOf(/^npx shockmesh (airfoil [^#\n]*\d)/m.exec(readme)[1], folder, env);
  expect(status).toBe('converged');
  // The reference value that docs/adaptation.md quotes for this flow.
  expect(forces.cd).toBeCloseTo(0.0227, 3);
  return backend;
}
