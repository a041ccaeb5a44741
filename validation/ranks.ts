import { join } from 'node:path';
import { dataPath } from '../test/support/data.js';
import { mpirun, noMpi, SHOCKMESH, startJob } from '../test/support/mpi.js';
import { atMost, fallsEightOrders, GOAL } from './checks.js';

async function solveOn(ranks, name) {
  const out = join('shockmesh-out', 'validation', `ranks-${name}-${ranks}`);
  const words = ['run', dataPath('../peers', `${name}.cfg`), '--threads', '1', '--json', '--quiet', '--out', out];
  const { stdout, stderr } = await startJob([...mpirun(ranks), ...SHOCKMESH, ...words], { seconds: 1200 }).ended;
  if (!stdout) throw new Error(stderr);
  return JSON.parse(stdout);
}

async function compare(name) {
  const one = await solveOn(1, name);
  const checks = [fallsEightOrders(one, 'orders fallen on 1 rank')];
  for (const count of [2, 4]) {
    const result = await solveOn(count, name);
    const changes = Object.entries(result.forces).map(([key, value]) => Math.abs(value - one.forces[key]));
    checks.push(
      fallsEightOrders(result, `orders fallen on ${result.ranks} ranks`),
      atMost(
        `largest change in a force on ${count} ranks`,
        GOAL,
        1e-6,
        result.ranks === count ? Math.max(...changes) : NaN,
      ),
    );
  }
  return checks;
}

export const ranks = ['rae2822-sa', 'm6-roe'].map((name) => ({
  name: `ranks-${name}`,
  needsData: true,
  lacks: noMpi,
  run: () => compare(name),
}));
