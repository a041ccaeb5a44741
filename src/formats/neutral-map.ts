/** NASA's neutral map file, which names the sides of a PLOT3D grid's blocks. */
import type { Source } from './context.js';
import { Scanner } from './scanner.js';
import type { Patch } from './structured.js';
import { excerpt, singleLine } from './text.js';

/** For faces 1 and 2, 3 and 4, 5 and 6: the direction across the face, then those of its two ranges. */
export const FACE_AXES = [
  [2, 0, 1],
  [0, 1, 2],
  [1, 2, 0],
];

/** Types that are no boundary. Their nodes are joined by position. */
export const JOINED = /^(one.to.one|pole|collapsed)/i;
const OWN_GRID = 'Give the map that was made for this grid';

/** The map's direction for each of the grid's. A 2D grid's map often has a third direction, two points long. */
function matchAxes(mapped: readonly number[], size: readonly number[]): number[] | undefined {
  if (`${mapped}` === `${size}`) return [0, 1, 2];
  const used = [0, 1, 2].filter((a) => size[a] > 1);
  for (const spare of [0, 1, 2]) {
    const rest = [0, 1, 2].filter((a) => a !== spare);
    if (mapped[spare] > 2 || `${rest.map((a) => mapped[a])}` !== `${used.map((a) => size[a])}`) continue;
    return [0, 1, 2].map((a) => rest[used.indexOf(a)] ?? spare);
  }
  return undefined;
}

export function readNeutralMap({ bytes, place }: Source, sizes: readonly (readonly number[])[]): Patch[] {
  const scanner: Scanner = new Scanner(bytes, place);
  const nextRow = (): string => {
    while (scanner.more()) {
      const row = scanner.text().replace(/\s*\\$/, '');
      if (row && !row.startsWith('#')) return row;
    }
    return '';
  };
  const integers = (text: string, count: number): number[] => {
    const words = text.trim().split(/[\s,]+/, count);
    if (!text) scanner.failTruncated();
    if (words.length < count || !words.every((word) => /^\d+$/.test(word)))
      scanner.fail(
        `expected ${count > 1 ? `${count} whole numbers` : 'the number of blocks'}, but found ${excerpt(text)}`,
      );
    return words.map(Number);
  };

  const [count] = integers(nextRow(), 1);
  if (count !== sizes.length) scanner.fail(`the map has ${count} blocks, but the grid has ${sizes.length}`, OWN_GRID);
  const blocks = sizes.map((size, b) => {
    const [, ...mapped] = integers(nextRow(), 4);
    const axes = matchAxes(mapped, size);
    if (!axes)
      scanner.fail(`block ${b + 1} is ${mapped.join(' by ')}, but the grid's is ${size.join(' by ')}`, OWN_GRID);
    return { mapped, axes };
  });

  const patches: Patch[] = [];
  for (let row = nextRow(); row; row = nextRow()) {
    const [label] = /^('[^']*'|"[^"]*"|\S+)/.exec(row) ?? [''];
    const name = singleLine(label.replace(/^['"]|['"]$/g, '')).trim();
    const [block, face, ...ends] = integers(row.slice(label.length), 6);
    if (!blocks[block - 1] || face < 1 || face > 6) scanner.fail(`there is no face ${face} of block ${block}`);
    const { mapped, axes } = blocks[block - 1];
    const [across, ...along] = FACE_AXES[(face - 1) >> 1];
    if (ends.some((end, k) => end < 1 || end > mapped[along[k >> 1]]))
      scanner.fail(`the range ${ends.join(' ')} goes beyond its face`, OWN_GRID);
    const corner = (pick: (...ends: number[]) => number): number[] =>
      axes.map(
        (a) => (a === across ? (face % 2 ? 1 : mapped[a]) : pick(...ends.slice(2 * along.indexOf(a)).slice(0, 2))) - 1,
      );
    if (!JOINED.test(name))
      patches.push({ name: name || 'unnamed', block: block - 1, low: corner(Math.min), high: corner(Math.max) });
  }
  return patches;
}
