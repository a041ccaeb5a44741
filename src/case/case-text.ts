import { isMap as isMapNode, isScalar, isSeq, LineCounter, type Node, parseDocument } from 'yaml';
import { inputError } from '../errors.js';
import { sameName } from './nearest.js';
import { isMap } from './parse.js';

/** A case as it was written, before any check. */
export interface CaseSource {
  readonly content: unknown;
  /** The line of a key such as `flow.mach`, or of the nearest key above it that is there. */
  lineOf(key: string): number | undefined;
}

const MAX_ALIASES = 100;

/** Reads YAML, and so JSON too. Tabs that indent a line are taken as spaces. */
export function readCaseText(text: string, place: string): CaseSource {
  const lineCounter = new LineCounter();
  const spaced = text.replace(/^[ \t]+/gm, (indent) => indent.replaceAll('\t', '    '));
  const document = parseDocument(spaced, { lineCounter, prettyErrors: false, merge: true, logLevel: 'silent' });
  const lineAt = (offset: number): number => lineCounter.linePos(offset).line;
  const [error] = document.errors;
  if (error) {
    throw inputError(
      'invalid-file',
      `${place}:${lineAt(error.pos[0])}`,
      `this is not valid YAML or JSON (${error.message})`,
      'Mend that line',
    );
  }
  let content: unknown;
  try {
    content = document.toJS({ maxAliasCount: MAX_ALIASES });
  } catch (failure) {
    throw inputError(
      'invalid-file',
      place,
      `its aliases cannot be followed (${(failure as Error).message})`,
      'Write the values out',
    );
  }
  if (!isMap(content))
    throw inputError('invalid-file', place, 'this is not a case', 'Start from an example: shockmesh init');

  const lineOf = (key: string): number | undefined => {
    let node: unknown = document.contents;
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

/** Applies `key.path=value` to a case's content, in place. Gives the key. */
export function applySetting(content: unknown, setting: string): string {
  const refuse = (cause: string): never => {
    throw inputError('invalid-option', `--set ${setting}`, cause, 'Write it as key.path=value, with the value in YAML');
  };
  const [, key, text] = /^([^=]+)=(.*)$/s.exec(setting) ?? refuse('it has no "="');
  const parts = key.trim().split('.');
  if (parts.some((part) => part === '' || part in Object.prototype)) refuse('that is not a key');
  const value = parseDocument(text, { prettyErrors: false, logLevel: 'silent' });
  if (value.errors.length > 0) refuse(`its value is not valid YAML (${value.errors[0].message})`);

  let holder = content as Record<string, unknown>;
  parts.forEach((part, depth) => {
    const name = sameName(part, Object.keys(holder)) ?? part;
    const inner = holder[name];
    if (depth === parts.length - 1) holder[name] = value.toJS({ maxAliasCount: MAX_ALIASES });
    // A boundary given as a bare type keeps that type when it gains a value.
    else if (typeof inner === 'string' && depth === 1) holder[name] = { type: inner };
    // A copy, since a YAML alias may share the original with another key.
    else holder[name] = Array.isArray(inner) ? [...inner] : { ...(isMap(inner) && inner) };
    holder = holder[name] as Record<string, unknown>;
  });
  return key.trim();
}
