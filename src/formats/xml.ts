/** Just enough XML for VTK, whose files are too long for a string and may end in raw bytes. Entities cannot be declared. */
import { checkLimit } from './limits.js';
import type { Scanner } from './scanner.js';
import { decodeText, excerpt } from './text.js';

export interface Tag {
  readonly name: string;
  readonly attributes: ReadonlyMap<string, string>;
  readonly children: Tag[];
  /** Where its content begins. */
  readonly at: number;
  readonly line: number;
}

export const OPEN = '<'.charCodeAt(0);
const [CLOSE, QUOTE, APOSTROPHE, DASH, BANG, LINE_FEED] = Array.from('>"\'-!\n', (c) => c.charCodeAt(0));
const LONGEST_TAG = 1 << 16;
const ENTITIES = new Map(Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }));

function unescapeMarkup(text: string): string {
  return text.replace(/&(?:#(\d{1,6}|x[\da-f]{1,5})|(\w+));/gi, (whole, code, name) =>
    code ? String.fromCodePoint(Number(`0${code}`)) : (ENTITIES.get(name) ?? whole),
  );
}

/** The text within the next pair of angle brackets, or nothing for a comment. */
function nextTag(scanner: Scanner): string {
  const { bytes } = scanner;
  const next = (): number => {
    const byte = bytes[scanner.take(1)];
    if (byte === LINE_FEED) scanner.line++;
    return byte;
  };
  while (next() !== OPEN);
  const start = scanner.at;
  if (bytes[start] === BANG && bytes[start + 1] === DASH) {
    while (next() !== CLOSE || bytes[scanner.at - 2] !== DASH || bytes[scanner.at - 3] !== DASH);
    return '';
  }
  for (let quote = 0, byte = next(); quote || byte !== CLOSE; byte = next()) {
    if (byte === quote) quote = 0;
    else if (!quote && (byte === QUOTE || byte === APOSTROPHE)) quote = byte;
    if (scanner.at - start > LONGEST_TAG) scanner.fail('a tag is not closed');
  }
  return decodeText(bytes.subarray(start, scanner.at - 1));
}

/** The root element. Reading stops at the first element named `last`, which may hold anything. */
export function readTags(scanner: Scanner, last: string): Tag {
  const open: Tag[] = [];
  scanner.section = 'the XML';
  for (let count = 1; ; count++) {
    checkLimit(count, 'tags or groups', scanner.place);
    const text = nextTag(scanner);
    if (/^([?!]|$)/.test(text)) continue;
    if (text.startsWith('/')) {
      const closed = open.pop();
      if (closed?.name !== text.slice(1).trim())
        return scanner.fail(`${excerpt(`<${text}>`)} closes nothing that is open`);
      if (open.length === 0) return closed;
      continue;
    }
    const pairs = text.matchAll(/\s([\w:.-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g);
    const attributes = new Map(Array.from(pairs, ([, key, double, single]) => [key, unescapeMarkup(double ?? single)]));
    const tag: Tag = { name: text.split(/[\s/]/, 1)[0], attributes, children: [], at: scanner.at, line: scanner.line };
    open.at(-1)?.children.push(tag);
    if (tag.name === last) return open[0] ?? tag;
    if (!text.endsWith('/')) checkLimit(open.push(tag), 'levels of nesting', scanner.place);
  }
}
