import { expect, test } from 'vitest';
import { writeCsv } from '../../src/formats/csv.js';
import { decodeText } from '../../src/formats/text.js';
import { encodings } from './files.js';

test.each(encodings)('text is decoded from %s', (_, encode) => {
  expect(decodeText(encode('alpha: 2°\nname: é\n'))).toBe('alpha: 2°\nname: é\n');
});

test('CSV quotes text, defuses formulas and leaves out what is not finite', () => {
  const rows = [
    ['say "a",\nb', -0.1 - 0.2],
    ['=1+1', Number.NaN],
    [' @a', Infinity],
    ['-x;=1', 1e-30],
  ];
  expect(writeCsv({ columns: ['+name', 'x'], rows })).toBe(
    `'+name,x\n"say ""a"",\nb",-0.30000000000000004\n'=1+1,\n' @a,\n"'-x;=1",1e-30\n`,
  );
});
