import { expect, test } from 'vitest';
import { airfoilFrom, encodings, LEDNICER, rowsOf, SECTION, SELIG } from './files.js';

const expected = SECTION.flat();
const table = (row) => rowsOf(SECTION, row);
const commas = (text) => text.replaceAll('.', ',');
const perCent = table(([x, y]) => `${(100 * x).toFixed(2)} ${(100 * y).toFixed(2)}`);

test.each(encodings)('reads with %s', (_, encode) => {
  expect(airfoilFrom(encode(SELIG))).toEqual({ points: expected, notices: '' });
});

test.each(
  Object.entries({
    'no title': table(),
    Lednicer: LEDNICER,
    'Lednicer with labels': LEDNICER.replace('\n\n', '\nupper\n').replace('\n\n', '\nlower\n'),
    'counts before a Selig list': `5 5\n${table()}`,
    'a numeric title': `2412\n${table()}`,
    'comments and blank rows': `# 1 2\n${table(([x, y]) => `\t${x}\t${y} ! note\n`)}`,
    CSV: `x,y,cp\n${table(([x, y], k) => `${x}, ${y}, ${k * k}`)},,\n`,
    'columns by name': `"Side","Z (m)","X/C"\n${table(([x, y]) => `top,${y},${x}`)}`,
    'a constant y': `# x y z\n${table(([x, y]) => `${x} 0 ${y}`)}`,
    'an empty first column': `,x,y\n${table(([x, y]) => `,${x},${y}`)}`,
    'D exponents': table((point) => point.map((v) => v.toExponential(5).replace('e', 'D')).join(' ')),
    'semicolons and decimal commas': commas(`x;y\n${table(([x, y]) => `${x};${y}`)}`),
    'blanks and decimal commas': commas(table()),
    'quoted decimal commas': commas(table(([x, y]) => `"${x}","${y}"`)),
    'quoted cells parted by tabs': table(([x, y]) => `" ${x}"\t"${y}"`),
    'typographic minus signs': table().replaceAll('-', '\u2212'),
  }),
)('reads %s', (_, text) => {
  expect(airfoilFrom(text)).toEqual({ points: expected, notices: '' });
});

test.each([
  [perCent, /per cent/],
  [LEDNICER.replace('5. 5.', ''), /second surface/],
  [`${SELIG}Thickness: 10 %\n`, /line 12 on was ignored/],
  [`${SELIG}\x1a25 0.04`, /end-of-file mark/],
  [`63 215 modified\n${table()}`, /as a title/],
  [`name\n-2 3 -2.5 3.5\n${table()}`, /MSES/],
  [table(([x, y], k) => `${k + 1} ${x} ${y} 0`), /columns 2 and 3/],
])('reads with a notice %#', (text, notice) => {
  expect(airfoilFrom(text)).toEqual({ points: expected, notices: expect.stringMatching(notice) });
});

test('lengths that are not plainly per cent stay as given', () => {
  expect(airfoilFrom(`X(mm) Y(mm)\n${perCent}`).points[0]).toBe(100);
  expect(airfoilFrom(table(([x, y]) => `${2000 * x} ${2000 * y}`)).points.slice(0, 2)).toEqual([2000, 2]);
});

test.each([
  [SELIG.replace('1 0.001', '1.0 ......'), /line 2: .*not a pair/],
  [SELIG.replace('0.06', 'NaN'), /line 4: .*not a pair/],
  [SELIG.replace('0.06', '0 06'), /line 4: .*more numbers/],
  [SELIG.replace('0.06', '0.06\nsecond part'), /line 5: .*interrupts/],
  [`x,y\n#N/A,0.001\n${table(([x, y]) => `${x},${y}`)}`, /line 2: .*not a pair/],
  [`1.0 about 0.001\n${table()}`, /line 1: .*not a pair/],
  [`${SELIG}1.0`, /line 12: .*not a pair/],
  [`${SELIG}100.0 0.0`, /line 12: .*far from/],
  [`${SELIG}999.0 999.0\n${table()}`, /line 12: .*another element/],
  [LEDNICER.replace('5. 5.', '5. 6.'), /line 2: .*5 \+ 6 points, but 10/],
  [LEDNICER.replace('5. 5.', '6. 4.'), /line 2: .*6 points, but it has 5/],
  [commas(table(([x, y]) => `${x.toFixed(3)},${y.toFixed(3)}`)), /line 1: .*both separators and decimal/],
  ['just words', /too few/],
])('refuses damage %#', (text, message) => {
  expect(() => airfoilFrom(text)).toThrow(message);
});
