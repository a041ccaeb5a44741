import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { applySetting, readCaseText } from '../../src/case/case-text.js';
import { parseCase } from '../../src/case/parse.js';
import { translateSu2 } from '../../src/case/su2/translate.js';
import { decodeText } from '../../src/formats/text.js';
import { caseFromFile } from '../../src/node/commands/case-input.js';
import { configText, EULER, PLATE, scratchFiles } from '../su2/samples.js';

const write = scratchFiles();
const caseOf = (name, content) => parseCase(caseFromFile(write(name, content)).content);

const YAML = `# A channel
mesh: box.su2
flow: { mach: 0.5, alpha: -1.25 }
boundaries:
    floor: &side
        type: slip
    roof: { <<: *side }
    outlet:
        type: outflow
        pressure: 101325.5
reference:
    momentCenter: [0.25, 0.5]
`;
const SAMPLES = {
  'a.yaml': YAML,
  'a.json': JSON.stringify(parse(YAML, { merge: true }), null, 4),
  'a.cfg': configText(EULER),
  'b.cfg': configText(PLATE),
};

describe.each(Object.entries(SAMPLES))('%s', (name, text) => {
  test.each([
    ['a byte-order mark', `\ufeff${text}`],
    ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['big-endian UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
    ['no-break spaces', text.replaceAll(' ', '\u00a0')],
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['tabs', text.replaceAll('    ', '\t').replace(/([:=]) /g, '$1\t')],
    ['blank rows', `\n${text.replaceAll('\n', '\n \t\n\n')}`],
    ['Fortran exponents', text.replace(/\d\.\d+(?![\de])/g, '$&D+00')],
    [
      'semicolons and decimal commas',
      text.replace(/[[(][^\])]*/g, (list) => list.replaceAll(',', ';')).replace(/(\d)\.(\d)/g, '$1,$2'),
    ],
  ])('is the same case with %s', (_, respelt) => expect(caseOf(name, respelt)).toEqual(caseOf(name, text)));

  const endsWell = (bytes) => {
    try {
      parseCase((name.endsWith('.cfg') ? translateSu2 : readCaseText)(decodeText(bytes), name).content);
    } catch (error) {
      if (error.name !== 'ShockmeshError') throw error;
      expect(error.message.length).toBeLessThan(1000);
    }
  };

  test('cut short anywhere gives a case or a typed error', () => {
    for (let length = 0; length < text.length; length++) endsWell(Buffer.from(text.slice(0, length)));
  });

  test('corrupted gives a case or a typed error', () => {
    const marks = [
      ...'[]{}(),;:=&*!|>%#?-\\"\'\n\t\0',
      '<<: ',
      '*side',
      '&side ',
      '__proto__',
      '1e999',
      '---\n',
      '!!set ',
    ];
    const insertion = fc.oneof(
      fc.constantFrom(...marks).map((mark) => [...Buffer.from(mark)]),
      fc.array(fc.nat(255), { maxLength: 3 }),
    );
    const edits = fc.array(fc.tuple(fc.nat(text.length), fc.nat(8), insertion), { minLength: 1, maxLength: 4 });
    const property = fc.property(edits, (changes) => {
      const bytes = [...Buffer.from(text)];
      for (const [at, lost, added] of changes) bytes.splice(at, lost, ...added);
      endsWell(Uint8Array.from(bytes));
    });
    fc.assert(property, { seed: 1, numRuns: 600 });
  });

  test('is refused above the limit on size', () => {
    expect(() => caseOf(name, text.padEnd(2 ** 20 + 1))).toThrow(/limit of 1048576/);
  });
});

const lines = (count, line) => Array.from({ length: count }, (_, k) => line(k)).join('\n');
const doubling = (pair) => `a0: &a0 { x: 1 }\n${lines(60, (k) => `a${k + 1}: &a${k + 1} ${pair(`*a${k}`)}`)}`;

test.each([
  ['nested brackets', `a: ${'['.repeat(5e5)}`, /:1: it nests deeper than the limit of 32/],
  ['nested lists', `a:\n  ${'- '.repeat(1e5)}1`, /:2: it nests deeper/],
  ['nested keys', lines(500, (k) => `${' '.repeat(k)}a:`), /:33: it nests deeper/],
  ['aliases that double', doubling((alias) => `[${alias}, ${alias}]`), /limit of 200000/],
  ['merges that double', doubling((alias) => `{ <<: [${alias}, ${alias}] }`), /limit of 200000/],
  ['endless faults', ']'.repeat(1e6), /limit of 100000/],
  ['an endless number', `a: ${'1'.repeat(1e5)}x`, /limit of 4096/],
  ['too many aliases', `a: &a 1\n${lines(1001, (k) => `b${k}: *a`)}`, /:1002: .*limit of 1000/],
  ['an alias within its own value', 'mesh: &a [*a]', /"a" names no value/],
  ['a merge of a number', 'a: 1\nb: { <<: 3 }', /:2: this is not valid YAML/],
  ['a list for a key', '[a]: 1', /not a plain name/],
  ['a repeated key', 'flow:\n  mach: 1\n  mach: 2', /:3: the key "mach" is given twice/],
  ['commas of two meanings', 'reference:\n  momentCenter: [0,25, 0]', /:2: .*could mark decimals or part values/],
])('a case with %s is refused', (_, text, message) => {
  const expected = { code: 'invalid-file', message: expect.stringMatching(message) };
  expect(() => readCaseText(text, 'a.yaml')).toThrow(expect.objectContaining(expected));
});

test('code fences and // comment lines are passed over', () => {
  const text = `\`\`\`json\n// A channel\n${SAMPLES['a.json']}\n\`\`\`\n`;
  expect(caseOf('a.json', text)).toEqual(caseOf('a.yaml', YAML));
});

test('real use is within the limits', () => {
  const text = `mesh: a\nflow: {mach: 1}\nboundaries:\n  a: &w {type: wall}\n${lines(1000, (k) => `  b${k}: *w`)}`;
  expect(Object.keys(caseOf('many.yaml', text).boundaries)).toHaveLength(1001);
  expect(readCaseText('a: [0,0,1]\nb: [1.5,2, 3]', 'a').content).toEqual({ a: [0, 0, 1], b: [1.5, 2, 3] });
});

test.each([
  [`a=${'['.repeat(1e4)}`, /nests deeper/],
  ['a=*b', /names no value/],
  ['list.4000000000=1', /from 0 to 1/],
  ['list.length=1e10', /no place "length"/],
])('--set keeps to the same limits (%#)', (setting, message) => {
  const expected = { code: 'invalid-option', message: expect.stringMatching(message) };
  expect(() => applySetting({ list: [1] }, setting)).toThrow(expect.objectContaining(expected));
});
