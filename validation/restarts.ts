import { spawn } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packagePath } from '../src/node/package-files.js';
import { seededRandom } from '../test/support/meshes.js';

const ARGUMENTS = 'airfoil naca0012 --mach 0.75 --alpha 1 --tol-cd 1e-3 --threads 1 --quiet --restart --out'.split(' ');

/** Runs the command, killing it after `patience` milliseconds. Gives whether it was killed. */
function attempt(out, patience = 600_000) {
  const child = spawn(process.execPath, [packagePath('bin/shockmesh.js'), ...ARGUMENTS, out], { stdio: 'ignore' });
  const timer = setTimeout(() => child.kill('SIGKILL'), patience);
  return new Promise((resolve) =>
    child.on('exit', (_, signal) => {
      clearTimeout(timer);
      resolve(signal === 'SIGKILL');
    }),
  );
}

async function forcesAfter(patience) {
  const out = mkdtempSync(join(tmpdir(), 'shockmesh-kill-'));
  const killed = await attempt(out, patience);
  if (killed) await attempt(out);
  const { forces } = JSON.parse(readFileSync(join(out, 'result.json'), 'utf8'));
  rmSync(out, { recursive: true });
  return { forces, killed };
}

async function run() {
  const start = performance.now();
  const { forces: whole } = await forcesAfter();
  const length = performance.now() - start;
  const random = seededRandom(20);
  const gaps = [];
  for (let tries = 0; gaps.length < 20 && tries < 60; tries++) {
    const { forces, killed } = await forcesAfter(random() * length);
    if (killed) gaps.push(Math.max(Math.abs(forces.cl - whole.cl), Math.abs(forces.cd - whole.cd)));
  }
  const source = 'the run that was not killed';
  return [
    { quantity: 'adaptive runs killed with SIGKILL', source, reference: 20, result: gaps.length, low: 20, high: 20 },
    { quantity: 'largest change in CL or CD', source, reference: 0, result: Math.max(...gaps), low: 0, high: 1e-12 },
  ];
}

export const restarts = [{ name: 'kill-and-restart', needsData: false, run }];
