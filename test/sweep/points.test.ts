import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { extrapolationWeights } from '../../src/case/sweep/extrapolate.js';
import { caseAt, planOf, variedAxis } from '../../src/case/sweep/points.js';
import { routeOf, Stretches, shardOf, stretchOf } from '../../src/case/sweep/route.js';
import { readPointsFile } from '../../src/node/sweep/points-file.js';
import { scratchFolder } from '../support/scratch.js';

const planFor = (...settings) => planOf(settings.map(variedAxis));
const valuesFor = (text) => planFor(`flow.mach=${text}`).points.map((point) => point['flow.mach']);

describe('--vary', () => {
  it.each([
    ['-0.3:0.1:0.3', [-0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3]],
    ['0.7:0.025:0.79', [0.7, 0.725, 0.75, 0.775]],
    ['3:-1.5:0', [3, 1.5, 0]],
    ['1e6:2.5D5:1.5e6', [1e6, 1.25e6, 1.5e6]],
    ['2:1:2', [2]],
    ['0:4:8, 9,10', [0, 4, 8, 9, 10]],
    ['[1, 2]', [1, 2]],
    ['0,5;0,6:0,1:0,7', [0.5, 0.6, 0.7]],
    ['roe,van-leer', ['roe', 'van-leer']],
    ['[0,0],[1,2]', JSON.parse('[[0, 0], [1, 2]]')],
    ['wall,{type: wall, temperature: 300}', ['wall', { type: 'wall', temperature: 300 }]],
  ])('reads %s', (text, values) => expect(valuesFor(text)).toEqual(values));

  it('gives every value of a range as it would be typed', () => {
    const whole = fc.integer({ min: -9999, max: 9999 });
    const property = fc.property(whole, whole.filter(Boolean), fc.nat(200), (first, step, count) => {
      const typed = (k) => ((first + k * step) / 1000).toFixed(3);
      const values = Array.from({ length: count + 1 }, (_, k) => Number(typed(k)));
      expect(valuesFor(`${typed(0)}:${step / 1000}:${typed(count)}`)).toEqual(values);
    });
    fc.assert(property, { seed: 1 });
  });

  it.each([
    [['alpha'], /no "="/],
    [['alpha='], /missing/],
    [['alpha=0:10'], /not a range/],
    [['alpha=0:0,5:2'], /not a range/],
    [['alpha=0:x:2'], /not a range/],
    [['alpha=0:0:1'], /zero/],
    [['alpha=5:1:0'], /leads away/],
    [['alpha=0:1e-300:1'], /over 10000/],
    [['alpha=0:1:200', 'mach=0:1:200'], /40401 points/],
    [['alpha=1', 'FLOW.Alpha=2'], /varied already/],
    [[], /nothing is varied/],
  ])('refuses %j', (settings, message) => expect(() => planFor(...settings)).toThrow(message));

  it('changes the last key fastest, and leaves the case as it was', () => {
    const base = { flow: { mach: 0.1 }, boundaries: { wing: 'wall' } };
    const { points } = planFor('Mach=0.2,0.3', 'boundaries.wing.temperature=280,300');
    expect(points.map(Object.values).join(' ')).toBe('0.2,280 0.2,300 0.3,280 0.3,300');
    expect(caseAt(base, points[1])).toEqual({
      flow: { mach: 0.2 },
      boundaries: { wing: { type: 'wall', temperature: 300 } },
    });
    expect(base).toEqual({ flow: { mach: 0.1 }, boundaries: { wing: 'wall' } });
    expect(() => caseAt(base, planFor('__proto__.x=1').points[0])).toThrow(/not a key/);
  });
});

describe('a table of points', () => {
  const read = (content) => {
    const file = join(scratchFolder(), 'points.csv');
    writeFileSync(file, content);
    return readPointsFile(file).points;
  };
  const plain = 'flow.mach,flow.alpha,flow.reynolds\n0.5,-1.125,6e6\n0.75,2,1500000\n';

  it.each([
    ['commas', plain],
    ['UTF-16', Buffer.from(`\ufeff${plain.replaceAll('\n', '\r\n')}`, 'utf16le')],
    ['decimal commas', 'Mach;Alpha;Reynolds\n0,5;-1,125;6,0E+06\n0,75;2;1.500.000\n'],
    ['quoted decimal commas', 'mach,alpha,reynolds\n"0,5","-1,125",6e6\n"0,75",2,"1 500 000"\n'],
    [
      'tabs and a title',
      'Runs for the wing\n\nmach\talpha\treynolds\t\n0.5\t−1.125\t6e6\t\n\t\t\n0.75\t2\t1,500,000\t',
    ],
    ['spaces and comments', '# first\n mach  alpha reynolds\n0.5 -1.125  6d6\n# next\n0.75   2 1500000 \n'],
    ['a declared separator', 'sep=|\nmach|alpha|reynolds\n0.5|-1.125|6e6\n0.75|2|1.5e6\n'],
  ])('may have %s', (_, content) =>
    expect(read(content)).toEqual([
      { 'flow.mach': 0.5, 'flow.alpha': -1.125, 'flow.reynolds': 6e6 },
      { 'flow.mach': 0.75, 'flow.alpha': 2, 'flow.reynolds': 1.5e6 },
    ]),
  );

  it("may have one column, or leave a cell to the case's own value", () => {
    expect(read('alpha\n0,5\n1\n')).toEqual([{ 'flow.alpha': 0.5 }, { 'flow.alpha': 1 }]);
    expect(read('alpha,mach\n1,\n')).toEqual([{ 'flow.alpha': 1 }]);
  });

  it.each([
    ['', /:1: it is empty/],
    ['0.5,1\n0.6,2\n', /:1: "0.5" is not a case key/],
    ['mach,alpha\n', /no point/],
    ['mach,alpha\n0,5,1\n', /:2: it has 3 cells.*decimal points/],
    ['mach,alpha\n0.5\n', /:2: it has 1 cell/],
    ['mach,alpha\n#DIV/0!,1\n', /:2: "#DIV\/0!" is not a value/],
    ['mach,Mach\n1,2\n', /given twice/],
    ['mach,reynolds\n0.5,"1,250"\n', /:2: .*decimals or thousands/],
    ['mach;reynolds\n0,5;1.250\n', /:2: .*decimals or thousands/],
  ])('is refused if it is %j', (content, message) => expect(() => read(content)).toThrow(message));
});

describe('the route', () => {
  it('goes through a shuffled grid one step at a time', () => {
    const plan = planFor('alpha=3,0,2,1', 'mach=2,1,3', 'scheme.order=1,2');
    const stops = routeOf(plan).map((index) => Object.values(plan.points[index]));
    const steps = stops.slice(1).map((stop, k) => stop.reduce((sum, x, d) => sum + Math.abs(x - stops[k][d]), 0));
    expect(steps).toEqual(Array(23).fill(1));
  });

  it('is shared out whole, among shards that count from 0 or 1 and among lanes of any speed', () => {
    const turns = fc.array(fc.nat(), { minLength: 40, maxLength: 40 });
    const property = fc.property(fc.nat(40), fc.integer({ min: 1, max: 9 }), turns, (length, count, order) => {
      const route = Array.from({ length }, (_, k) => k);
      const sorted = (items) => items.toSorted((a, b) => a - b);
      for (const from of [0, 1]) {
        const shards = Array.from({ length: count }, (_, k) => shardOf(`${from + k}/${count}`));
        expect(sorted(shards.flatMap(({ index }) => stretchOf(route, index, count)))).toEqual(route);
      }
      const stretches = new Stretches(route, count);
      expect(sorted(order.flatMap((turn) => stretches.next(turn % count) ?? []))).toEqual(route);
    });
    fc.assert(property, { seed: 1 });
    for (const text of ['3/2', '0/0', '1', '-1/2']) expect(() => shardOf(text)).toThrow(/will not do/);
  });
});

it('a prediction is exact for a gentle cubic, and is no more than linear across a jump', () => {
  const places = [1, 2, 3.5, 4];
  const weightsFor = (f) =>
    extrapolationWeights(
      places,
      places.map((x) => Float64Array.of(f(x))),
    );
  const cubic = (x) => 2 + x + 0.05 * x ** 2 + 0.001 * x ** 3;
  expect(weightsFor(cubic).reduce((sum, w, k) => sum + w * cubic(places[k]), 0)).toBeCloseTo(2, 12);
  expect(weightsFor((x) => x + (x > 3 ? 10 : 0))).toEqual([2, -1, 0, 0]);
});
