import type { Mesh } from '../mesh/mesh.js';
import type { Reading, Writing } from './context.js';
import { fitNames } from './groups.js';
import { Output } from './output.js';
import { Scanner } from './scanner.js';
import { singleLine } from './text.js';

const COMMENT = '#'.charCodeAt(0);
const tidyName = (name: string): string => singleLine(name).replace(/\s+/g, ' ').trim();

export const numberedName = (number: number): string => `boundary-${number}`;

/** Names boundaries that have only numbers, from the FUN3D `.mapbc` file beside the mesh if there is one. */
export function boundaryNamer({ companion, notify }: Reading): (number: number) => string {
  const source = companion('.mapbc');
  if (!source) return numberedName;
  const scanner = new Scanner(source.bytes, source.place);
  const names = new Map<number, string>();
  const conditions = new Map<string, number>();
  const nextRow = (): number => (scanner.more(COMMENT) ? scanner.integer() : scanner.failTruncated());
  const count = scanner.checkCount(nextRow(), 4, 'boundaries', 'boundaries');
  scanner.section = 'the boundaries';
  scanner.skipLine();
  for (let row = 0; row < count; row++) {
    const number = nextRow();
    if (names.has(number)) scanner.fail(`boundary ${number} is listed twice`);
    const condition = scanner.integer();
    const name = tidyName(scanner.text()) || numberedName(number);
    // Patches of one name are one boundary, unless their conditions differ.
    if (!conditions.has(name)) conditions.set(name, condition);
    names.set(number, conditions.get(name) === condition ? name : `${name}-${number}`);
  }
  if (scanner.more(COMMENT) && !scanner.atLetter())
    scanner.fail(`there are more than the ${count} boundaries announced`);
  return (number) => {
    if (!names.has(number)) notify(`${source.place} does not list boundary ${number}; it is "${numberedName(number)}"`);
    return names.get(number) ?? numberedName(number);
  };
}

/** A number for each boundary. One that is named after its number keeps it. */
export function boundaryNumbers({ boundaryNames }: Mesh): number[] {
  const own = boundaryNames.map((name) => Number(/^boundary-(0|-?[1-9]\d{0,8})$/.exec(name)?.[1]));
  const used = new Set(own);
  let next = 0;
  return own.map((number) => {
    if (!Number.isNaN(number)) return number;
    do next++;
    while (used.has(next));
    return next;
  });
}

/** FUN3D's codes for a symmetry plane in y and for a far field. Any other name is taken for a viscous wall, 4000. */
const CONDITIONS: readonly [RegExp, number][] = [
  [/sym/i, 6662],
  [/far|free|in(let|flow)|out(let|flow)/i, 5000],
];

export function writeMapbc({ mesh, extension, notify }: Writing): Uint8Array {
  if (extension.includes('ugrid'))
    notify('the conditions in its .mapbc file are guessed from the names; check them for FUN3D');
  const numbers = boundaryNumbers(mesh);
  const rows = fitNames(mesh.boundaryNames, tidyName, notify).map((name, b) => ({ name, number: numbers[b] }));
  const out = new Output();
  out.line(`${rows.length}`);
  for (const { name, number } of rows.sort((a, b) => a.number - b.number)) {
    out.line(`${number} ${CONDITIONS.find(([pattern]) => pattern.test(name))?.[1] ?? 4000} ${name}`);
  }
  return out.finish();
}
