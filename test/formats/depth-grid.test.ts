import { expect, it } from 'vitest';
import { readDepthGrid } from '../../src/formats/index.js';

const read = (text, options) => readDepthGrid(typeof text === 'string' ? Buffer.from(text) : text, 'sea', options);
const expected = {
  x: Float64Array.of(105, 115, 125),
  y: Float64Array.of(25, 35),
  depths: Float64Array.of(4, 5.5, 6, 1.25, Number.NaN, 3),
};
const ESRI = 'ncols 3\nnrows 2\nxllcorner 100\nyllcorner 20\ncellsize 10\nNODATA_value -1\n1.25 -1 3\n4 5.5 6\n';
const CSV = 'x,y,depth\n105,35,1.25\n125,35,3\n105,25,4\n115,25,5.5\n125,25,6\n';

it.each([
  ['an ESRI grid, whose first row is the northmost', ESRI],
  [
    'centres, capitals and wrapped rows',
    'NCOLS 3\r\nNROWS 2\r\nXLLCENTER 105\r\nYLLCENTER 25\r\nDX 10\r\nDY 10\r\n1.25 -9999\r\n3 4 5.5 6',
  ],
  ['decimal commas', ESRI.replaceAll('.', ',')],
  ['commas between values', ESRI.replaceAll(' ', ',')],
  ['semicolons and decimal commas', ESRI.replaceAll('.', ',').replaceAll(' ', ';')],
  ['UTF-16', Buffer.from(`\ufeff${ESRI}`, 'utf16le')],
  ['heights', ESRI.replace('1.25 -1 3\n4 5.5 6', '-1.25 -1 -3\n-4 -5.5 -6')],
  ['a table without its land', CSV],
  ['a table with an empty depth', `${CSV}115,35,\n`],
  ['a table without a header', `${CSV.slice(10).replaceAll(',', ' ')}115 35 -9999\n`],
  ['named columns in another order', 'Depth;Northing;Easting\n1,25;35;105\n3;35;125\n4;25;105\n5,5;25;115\n6;25;125\n'],
])('reads %s', (_, text) => {
  expect(read(text)).toEqual(expected);
});

it('takes the sign from the option or the header, where the values have both', () => {
  const both = `${CSV}115,35,-2\n`;
  expect(read(both).depths[4]).toBe(-2);
  expect(read(both.replace('depth', 'elevation')).depths[4]).toBe(2);
  expect(read(both, { positive: 'up' }).depths[4]).toBe(2);
  expect(() => read(both.replace('depth', 'z'))).toThrow('both signs');
});

it.each([
  [ESRI.replace(' 6', ''), 'announces 3 by 2 values, but 5 follow'],
  [ESRI.replace('5.5', '5.x'), 'sea, line 8: "5.x" is not a number'],
  [ESRI.replace('cellsize 10\n', ''), 'the header has no cellsize'],
  [ESRI.replace('cellsize 10', 'cellsize 0'), 'its cellsize is 0'],
  [`${CSV}105,25,9\n`, 'line 7: (105, 25) has another depth already'],
  ['1 2 3\n4 5 6\n7 8 9\n', 'lie on no grid'],
  ['1 2 3 4\n5 6 7 8\n', 'it has 4 columns'],
  ['', 'it has no numbers'],
])('refuses bad file %#', (text, message) => {
  expect(() => read(text)).toThrow(message);
});
