import { describe, expect, it } from 'vitest';
import { unrollFormula } from '../../scripts/translate/formula.js';
import { Source } from '../../scripts/translate/source.js';

const HEAD = ['/** @length dimension */', 'type Vector = readonly number[];', 'type Loose = readonly number[];'];

const unroll = (...lines) => unrollFormula(new Source('trial.ts', [...HEAD, ...lines].join('\n')).find('f'), 3);

describe('the translator', () => {
  it('unrolls loops over the dimension', () => {
    const { parameters, result, routines } = unroll(
      'export function f(v: Vector): number {',
      '  let sum = 0;',
      '  for (let d = 0; d < v.length; d++) sum += v[d] ** 2;',
      '  return sum;',
      '}',
    );
    expect({ parameters, result }).toEqual({ parameters: [[true, true, true]], result: true });
    expect(routines.value.steps.filter(({ operation }) => operation === 'multiply')).toHaveLength(3);
    expect(routines.tangent.inputs).toBe(6);
  });

  it.each([
    ['if (x > 0) return 1;', /not known at build time/],
    ['while (x > 0) x -= 1;', /WhileStatement is not supported/],
    ['for (let k = 0; k < x; k++) x += 1;', /not known at build time/],
    ['for (let k = 0; k >= 0; k++) x += 1;', /too long to unroll/],
    ['x = Math.sin(x);', /sin/],
    ['x = v[x];', /must be known at build time/],
    ['x = v[3];', /no member or index 3/],
    ['x = x % 2;', /operator %/],
    ['x = missing(x);', /missing is not available/],
    ['x = v + 1;', /a number is needed/],
    ["x = 'text';", /Literal is not supported/],
    ['x = v.filter((u) => u > 0)[0];', /filter/],
    ['x = x > 0 ? v : [x];', /differ in length/],
    ['x = (1 +;', /./],
  ])('names the file and line of `%s`', (line, cause) => {
    const attempt = () => unroll('export function f(x: number, v: Vector): number {', line, '  return x;', '}');
    expect(attempt).toThrow(/^trial\.ts:5: /);
    expect(attempt).toThrow(cause);
  });

  it.each([
    ['export function f(x): number { return x; }', /^trial\.ts:4: this needs a type/],
    ['export function f(x: string): number { return 1; }', /^trial\.ts:4: a kernel takes numbers/],
    ['export function f(x: Loose): number { return x[0]; }', /^trial\.ts:3: .*@length/],
    ['export const f = (x: number): number => x;', /^trial\.ts:4: only a function/],
    ['export function f(x: number): number { x += 1; }', /^trial\.ts:4: /],
    ['export function f(x: number): boolean { return x > 0; }', /^trial\.ts:4: /],
    ['export function f(x: number): number { return x ? 1 : 2; }', /^trial\.ts:4: /],
    ['export function f(x: number): number { return (x > 0) * 2; }', /^trial\.ts:4: /],
  ])('names the file and line of `%s`', (line, message) => {
    expect(() => unroll(line)).toThrow(message);
  });
});
