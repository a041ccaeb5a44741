import fc from 'fast-check';
import { expect, it } from 'vitest';
import { compileExpression } from '../../src/case/expression.js';
import { ShockmeshError } from '../../src/errors.js';

const evaluated = (text) => compileExpression(text, 'flow.source')(2, 3, 0.5);

it.each([
  ['x + y * z', 3.5],
  ['x - y - z', -1.5],
  ['y / x / z', 3],
  ['-x^2', -4],
  ['(-x)^2', 4],
  ['--x ** 2', 4],
  ['x^-1', 0.5],
  ['x^y^2', 512],
  ['x^-x^2', 1 / 16],
  ['1 + 3 * x^y^2 * 2 - 1', 3072],
  ['2 * -x^2 + 1', -7],
  ['exp(-(x - 1)^2)', Math.exp(-1)],
  ['SIN(Pi * Z) − 1.5E-1', 0.85],
  ['atan2(y, x) + hypot(3, 4) * max(x, .5)', Math.atan2(3, 2) + 10],
  ['x < y && z >= 1 ? 10 : 20', 20],
  ['(x > 1) * 7', 7],
  ['x > 1 ? 1 : 1 / 0', 1],
])('%s is %f', (text, value) => expect(evaluated(text)).toBeCloseTo(value, 12));

it.each([
  ['', /not one formula/],
  ['()', /not one formula/],
  ['2 x', /not one formula/],
  ['0,5 * x', /decimal points/],
  ['(0,5) * x', /decimal points/],
  ['(x + 1)(x - 1)', /not one formula|cannot be read/],
  ['2x', /cannot be read/],
  ['sin(x', /cannot be read/],
  ['sine(x)', /unknown function "sine".*"sin"/],
  ['t + 1', /unknown name "t"/],
  ['constructor(1)', /unknown function/],
  ['Math.PI', /not one formula/],
  ['"x"', /not one formula/],
  ['x % 2', /unknown operator/],
  ['atan2(x)', /Give it 2/],
  ['0 < x < 1', /chains two comparisons/],
  ['log(x - 2)', /no finite value at \(2, 3, 0.5\)/],
  ['('.repeat(999), /cannot be read/],
  ['1+'.repeat(600), /longer than/],
])('refuses formula %#', (text, message) => {
  expect(() => evaluated(text)).toThrow(message);
  expect(() => evaluated(text)).toThrow(/^flow\.source: /);
});

it('gives any text a value or a refusal', () => {
  const tokens = fc.array(fc.constantFrom(...'x 2 . e - + * ^ ( ) [ ] , ? : < ! sin max ; " this true'.split(' ')));
  const property = fc.property(tokens, (list) => {
    try {
      return Number.isFinite(evaluated(list.join('')));
    } catch (error) {
      return error instanceof ShockmeshError;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 5000 });
});
