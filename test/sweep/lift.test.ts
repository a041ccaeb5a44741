import { describe, expect, it } from 'vitest';
import { nextAngle, slopesOf } from '../../src/case/lift/next-angle.js';
import { parseCase } from '../../src/case/parse.js';
import { translateSu2 } from '../../src/case/su2/translate.js';
import { checkHere, runHere } from '../../src/node/host.js';
import { scratchFolder } from '../support/scratch.js';
import { expectSameForces, SMALL, workplace } from './support.js';

const caseWith = (flow, rest = {}) => ({ ...SMALL, flow: { ...SMALL.flow, ...flow }, ...rest });
const solve = (content, settings = {}, signal = new AbortController().signal, onProgress = () => {}) =>
  runHere(content, { threads: 1, ...settings }, signal, onProgress);

describe('the choice of angles', () => {
  /** The angle found on a curve that has no value where the flow fails. */
  function search(liftAt, target, alpha = 0) {
    const trials = [];
    while (alpha !== undefined && trials.length < 30) {
      const cl = liftAt(alpha);
      if (Math.abs(cl - target) < 1e-6) return alpha;
      trials.push({ alpha, forces: cl === undefined ? undefined : { cl, cd: 0, cm: 0 } });
      alpha = nextAngle(trials, target, slopesOf(trials, target, 2e-5)?.cl ?? 0.11);
    }
    expect(trials.length).toBeLessThan(20);
  }
  const stalling = (alpha) => (alpha < 14 ? 0.11 * alpha : 1.54 - 0.2 * (alpha - 14));
  const failing = (alpha) => (alpha < 9.5 ? Math.sin(alpha / 10) : undefined);

  it('finds a lift just under a stall or a failure, and gives up on one just over it', () => {
    expect(stalling(search(stalling, 1.5))).toBeCloseTo(1.5, 5);
    expect(search(stalling, 1.56)).toBeUndefined();
    expect(search(failing, Math.sin(0.9))).toBeCloseTo(9, 4);
    expect(search(failing, Math.sin(0.96))).toBeUndefined();
  });

  it.each([1e-2, 100, -1])('copes with a slope %d times the usual one', (factor) =>
    expect(search((alpha) => factor * 0.11 * alpha, factor * 0.55)).toBeCloseTo(5, 2),
  );
});

it.each([
  ['auto', {}],
  ['wasm', { scheme: { volumes: 'cell' } }],
  ['auto', { solver: { method: 'implicit' } }],
])('a plain run at the angle that was found has the target lift: %s %j', async (backend, rest) => {
  const found = await solve(caseWith({ targetCl: 0.4 }, rest), { backend });
  const plain = await solve(caseWith({ alpha: found.alpha }, rest), { backend });
  expectSameForces(found, plain, 1e-6);
  expect(Math.abs(plain.forces.cl - 0.4)).toBeLessThan(2e-6);
  expect(plain).not.toHaveProperty('alpha');
});

it("in supersonic flow the angle is Ackeret's", async () => {
  const thin = { geometry: { airfoil: 'naca0003' }, generate: { surfacePoints: 64 } };
  const { alpha } = await solve(caseWith({ mach: 2, targetCl: -0.1 }, thin));
  expect(alpha / ((((-0.1 * Math.sqrt(3)) / 4) * 180) / Math.PI)).toBeCloseTo(1, 1);
});

it('a lift that is out of reach is no answer, and the reason is given', async () => {
  const result = await solve(caseWith({ targetCl: 5 }));
  expect(result).toMatchObject({ status: 'not-converged', message: expect.stringMatching(/No angle .* CL = 5/) });
  expect(result.message).toContain(`${result.forces.cl.toFixed(5)}, at ${result.alpha.toFixed(2)}°`);
});

it('a search that was stopped goes on from its present angle', async () => {
  const content = caseWith({ targetCl: 0.6 });
  const whole = await solve(content);
  const out = scratchFolder();
  const stop = new AbortController();
  const watch = ({ iteration }) => iteration > 0.6 * whole.iterations && stop.abort();
  await expect(solve(content, { out }, stop.signal, watch)).rejects.toMatchObject({ code: 'cancelled' });
  const lifts = [];
  const note = ({ forces }) => forces && lifts.push(forces.cl);
  const resumed = await solve(content, { out, restart: true }, undefined, note);
  expect(resumed.alpha).toBeCloseTo(whole.alpha, 4);
  expect(Math.min(...lifts)).toBeGreaterThan(0.5);
  expect(await solve(content, { out, restart: true })).toMatchObject({
    alpha: resumed.alpha,
    iterations: resumed.iterations,
  });
});

it("an adaptive run holds the lift on every mesh, and its bar covers d'Alembert's zero drag", async () => {
  const result = await solve(caseWith({ targetCl: 0.3 }, { adapt: { tolerance: { cd: 1e-3 } } }));
  expect(result.status).toBe('converged');
  expect(result.forces.cl).toBeCloseTo(0.3, 5);
  for (const { forces } of result.cycles) expect(forces.cl).toBeCloseTo(0.3, 3);
  expect(result.cycles.at(-1).alpha).toBe(result.alpha);
  expect(Math.abs(result.forces.cd)).toBeLessThan(result.errorEstimate.cd);
  // The lift's bar is the angle's doubt, which does not vanish because the target is met.
  expect(result.errorEstimate.cl).toBeGreaterThan(1e-4);
});

it('is refused where no angle could change the lift', async () => {
  const open = { boundaries: { farfield: { type: 'inflow', direction: [1, 0] } } };
  await expect(checkHere(caseWith({ targetCl: 1 }, open), {}, () => {})).rejects.toThrow(/targetCl: no boundary/);
  expect(() => parseCase({ mesh: 'a.su2', flow: { mach: 2, axisymmetric: true, targetCl: 1 } })).toThrow(/no lift/);
});

it("comes from SU2's fixed-CL mode, and from a flag", async () => {
  const flowOf = (mode) =>
    translateSu2(`SOLVER= EULER\nMACH_NUMBER= 0.5\nAOA= 1\nFIXED_CL_MODE= ${mode}\nTARGET_CL= 0.3\n`, 'a.cfg').content
      .flow;
  expect(flowOf('YES')).toMatchObject({ alpha: 1, targetCl: 0.3 });
  expect(flowOf('NO')).not.toHaveProperty('targetCl');
  const line = 'airfoil naca0012 --mach 0.5 --target-cl 0.3 --no-adapt --set generate.surfacePoints=32';
  expect((await workplace().start(line).ended).stdout).toMatch(/CL = 0\.30000\n.*Alpha = 2\.\d{4}°/s);
});
