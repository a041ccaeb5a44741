/** Cases written in YAML or JSON, read within limits so that no file can exhaust the stack or the memory. */
import {
  isAlias,
  isCollection,
  isMap as isMapNode,
  isScalar,
  isSeq,
  Lexer,
  LineCounter,
  type Node,
  Parser,
  parseDocument,
  Scalar,
  type YAMLMap,
  type YAMLSeq,
} from 'yaml';
import { inputError } from '../errors.js';
import { excerpt, singleLine } from '../formats/text.js';
import { sameName } from './nearest.js';
import { isMap } from './parse.js';

/** A case as it was written, before any check. */
export interface CaseSource {
  readonly content: unknown;
  /** The line of a key such as `flow.mach`, or of the nearest key above it that is there. */
  lineOf(key: string): number | undefined;
}

const MAX_BYTES = 2 ** 20;
const MAX_TOKENS = 100_000;
const MAX_VALUE_LENGTH = 4096;
const MAX_NESTING = 32;
const MAX_ALIASES = 1000;
/** Counted with each alias written out. */
const MAX_VALUES = 200_000;

/** Refuses the text at a line or, within this file, at an offset. */
type Refuse = (at: number, cause: string, remedy: string) => never;

/** The library builds its tree by recursion, and slowly, so the tokens alone are measured first. */
function checkTokens(text: string, refuse: Refuse): void {
  const parser = new Parser();
  const open = (): number => parser.stack.filter((token) => 'items' in token).length;
  let tokens = 0;
  for (const lexeme of new Lexer().lex(text)) {
    if (++tokens > MAX_TOKENS)
      refuse(parser.offset, `it has more tokens than the limit of ${MAX_TOKENS}`, 'Check that this is a case');
    Array.from(parser.next(lexeme));
    if (parser.stack.length > MAX_NESTING && open() > MAX_NESTING)
      refuse(parser.offset, `it nests deeper than the limit of ${MAX_NESTING} levels`, 'Check its brackets');
  }
}

const startOf = (node: unknown): number => (node as Node | null)?.range?.[0] ?? 0;
const endOf = (node: unknown): number => (node as Node | null)?.range?.[1] ?? 0;

/** YAML reads `{ mach: 0,8 }` as a 0 and then a key 8. No case has such a key, so the two are joined again. */
function joinDecimals(map: YAMLMap, text: string): void {
  map.items = map.items.filter(({ key, value }, k, pairs) => {
    const whole = pairs[k - 1]?.value;
    if (value !== null || !isScalar(whole) || !isScalar(key)) return true;
    const joined = text.slice(startOf(whole), endOf(key));
    if (!/^[+-]?\d+,\d+([de][+-]?\d+)?$/i.test(joined)) return true;
    whole.value = joined;
    return false;
  });
}

/** `[0,25; 0]` holds two numbers, but `[0,25, 0]` may hold two or three. */
function splitDecimals(list: YAMLSeq, text: string, refuse: Refuse): void {
  if (!list.items.every(isScalar)) return;
  const inner = text.slice(startOf(list) + 1, endOf(list) - 1).trim();
  if (!/^[\d\s,;.de+-]+$/i.test(inner)) return;
  if (inner.includes(';')) list.items = inner.split(';').map((item) => new Scalar(item.trim()));
  else if (!inner.includes('.') && /\d,\d/.test(inner) && /,\s/.test(inner)) {
    refuse(
      startOf(list),
      `the commas in ${excerpt(inner)} could mark decimals or part values`,
      'Use decimal points, and a space after each comma',
    );
  }
}

/** The library's own search for repeated keys takes quadratic time. */
function checkKeys(map: YAMLMap, refuse: Refuse): void {
  const names = new Set<string>();
  for (const { key } of map.items) {
    if (!isScalar(key)) refuse(startOf(key ?? map), 'a key is not a plain name', 'Mend that line');
    const name = String(key.value);
    if (names.has(name)) refuse(startOf(key), `the key ${excerpt(name)} is given twice`, 'Remove one');
    names.add(name);
  }
}

/** Reads decimal commas, and holds the tree to its limits before any alias is followed. */
function tidyTree(root: unknown, text: string, refuse: Refuse): void {
  /** An anchor has no size while its own value is being read. */
  const anchors = new Map<string, { size?: number }>();
  let [values, aliases] = [0, 0];
  const sizeOf = (alias: Node & { source: string }): number => {
    if (++aliases > MAX_ALIASES)
      refuse(startOf(alias), `it has more aliases than the limit of ${MAX_ALIASES}`, 'Write the values out');
    const cause = `the alias ${excerpt(alias.source)} names no value that ends before it`;
    return anchors.get(alias.source)?.size ?? refuse(startOf(alias), cause, 'Write the value out');
  };
  const walk = (node: unknown): void => {
    const before = values;
    values += isAlias(node) ? sizeOf(node) : 1;
    if (values > MAX_VALUES) {
      const cause = `with its aliases written out, it has more values than the limit of ${MAX_VALUES}`;
      refuse(startOf(node), cause, 'Check that this is a case');
    }
    if (isScalar(node) && String(node.value).length > MAX_VALUE_LENGTH)
      refuse(startOf(node), `a value is longer than the limit of ${MAX_VALUE_LENGTH}`, 'Check that this is a case');
    const anchor: { size?: number } = {};
    if ((isScalar(node) || isCollection(node)) && node.anchor) anchors.set(node.anchor, anchor);
    if (isMapNode(node)) {
      if (node.flow) joinDecimals(node, text);
      checkKeys(node, refuse);
      for (const { key, value } of node.items) [key, value].forEach(walk);
    } else if (isSeq(node)) {
      if (node.flow) splitDecimals(node, text, refuse);
      node.items.forEach(walk);
    }
    anchor.size = values - before;
  };
  walk(root);
}

interface Yaml {
  readonly content: unknown;
  readonly root: unknown;
  lineAt(offset: number): number;
}

function readYaml(text: string, refuseLine: Refuse): Yaml {
  const lines = new LineCounter();
  lines.addNewLine(0);
  for (const { index } of text.matchAll(/\n/g)) lines.addNewLine(index + 1);
  const lineAt = (offset: number): number => lines.linePos(offset).line;
  const refuse: Refuse = (offset, cause, remedy) => refuseLine(lineAt(offset), cause, remedy);
  const invalid = (offset: number, { message }: Error): never =>
    refuse(offset, `this is not valid YAML or JSON (${singleLine(message.slice(0, 200))})`, 'Mend that line');

  checkTokens(text, refuse);
  const document = parseDocument(text, {
    schema: 'core',
    resolveKnownTags: false,
    merge: true,
    uniqueKeys: false,
    prettyErrors: false,
    logLevel: 'error',
  });
  const [error] = document.errors;
  if (error) invalid(error.pos[0], error);
  tidyTree(document.contents, text, refuse);
  try {
    return { content: document.toJS({ maxAliasCount: -1 }), root: document.contents, lineAt };
  } catch (failure) {
    // Only a merge of something that is not a map fails this late.
    return invalid(text.indexOf('<<'), failure as Error);
  }
}

/** Holds every kind of case file to one size. */
export function checkCaseSize(bytes: number, place: string): void {
  if (bytes <= MAX_BYTES) return;
  const cause = `${bytes} bytes are more than a case file's limit of ${MAX_BYTES}`;
  throw inputError('invalid-file', place, cause, 'Check that this is the case, and not its mesh');
}

/** Mends what editors and web pages leave: tabs that indent, no-break spaces, code fences and `//` comment lines. */
function plainLayout(text: string): string {
  return text
    .replaceAll('\u00a0', ' ')
    .replace(/^[ \t]+/gm, (indent) => indent.replaceAll('\t', '    '))
    .replace(/^(```| *\/\/).*/gm, '');
}

/** Reads YAML, and so JSON too. */
export function readCaseText(text: string, place: string): CaseSource {
  checkCaseSize(text.length, place);
  const { content, root, lineAt } = readYaml(plainLayout(text), (line, cause, remedy) => {
    throw inputError('invalid-file', `${place}:${line}`, cause, remedy);
  });
  if (!isMap(content))
    throw inputError('invalid-file', place, 'this is not a case', 'Start from an example: shockmesh init');

  const lineOf = (key: string): number | undefined => {
    let node: unknown = root;
    let offset: number | undefined;
    for (const part of key.split('.')) {
      const named = (name: unknown): boolean =>
        isScalar(name) && String(name.value).toLowerCase() === part.toLowerCase();
      const pair = isMapNode(node) ? node.items.find((item) => named(item.key)) : undefined;
      node = pair ? pair.value : isSeq(node) ? node.items[Number(part)] : undefined;
      offset = ((pair?.key ?? node) as Node | undefined)?.range?.[0] ?? offset;
    }
    return offset === undefined ? undefined : lineAt(offset);
  };
  return { content, lineOf };
}

type RefuseSetting = (cause: string, remedy?: string) => never;

export function readValue(text: string, refuse: RefuseSetting): unknown {
  return readYaml(text, (_, cause, remedy) => refuse(cause, remedy)).content;
}

/** Gives `key.path` a value in a case's content. Only the top level changes in place. */
export function setKey(content: unknown, key: string, value: unknown, refuse: RefuseSetting): void {
  const parts = key.split('.');
  if (parts.some((part) => part === '' || part in Object.prototype)) refuse('that is not a key');
  let holder = content as Record<string, unknown>;
  parts.forEach((part, depth) => {
    if (Array.isArray(holder) && !(/^\d+$/.test(part) && Number(part) <= holder.length))
      refuse(`the list has no place "${part}"`, `Give a number from 0 to ${holder.length}`);
    const name = sameName(part, Object.keys(holder)) ?? part;
    const inner = holder[name];
    if (depth === parts.length - 1) holder[name] = value;
    // A boundary given as a bare type keeps that type when it gains a value.
    else if (typeof inner === 'string' && depth === 1) holder[name] = { type: inner };
    // A copy, since a YAML alias may share the original with another key.
    else holder[name] = Array.isArray(inner) ? [...inner] : { ...(isMap(inner) && inner) };
    holder = holder[name] as Record<string, unknown>;
  });
}

/** Applies `key.path=value` to a case's content, in place. Gives the key. */
export function applySetting(content: unknown, setting: string): string {
  const refuse = (cause: string, remedy = 'Write it as key.path=value, with the value in YAML'): never => {
    throw inputError('invalid-option', `--set ${setting}`, cause, remedy);
  };
  const [, key, text] = /^([^=]+)=(.*)$/s.exec(setting) ?? refuse('it has no "="');
  setKey(content, key.trim(), readValue(text, refuse), refuse);
  return key.trim();
}
