import { dirname } from 'node:path';
import { applySetting, type CaseSource, readCaseText } from '../../case/case-text.js';
import { ShockmeshError } from '../../errors.js';
import { decodeText } from '../../formats/text.js';
import { readBytes } from '../files.js';

/** A case as a command has it, and how to tell the user where one of its keys came from. */
export interface CaseInput {
  readonly content: unknown;
  readonly directory: string;
  origin(key: string): string | undefined;
}

export function caseFromFile(file: string): CaseInput {
  const source: CaseSource = readCaseText(decodeText(readBytes(file)), file);
  const origin = (key: string): string => [file, source.lineOf(key) ?? []].flat().join(':');
  return { content: source.content, directory: dirname(file), origin };
}

/** Does `work` on the case with the `--set` options applied, and adds the origin to any fault in a key. */
export async function withCase<T>(
  input: CaseInput,
  settings: readonly string[],
  work: (content: unknown) => T | Promise<T>,
): Promise<T> {
  const setKeys = settings.map((setting) => `${applySetting(input.content, setting).toLowerCase()}.`);
  try {
    return await work(input.content);
  } catch (error) {
    if (!(error instanceof ShockmeshError) || error.code !== 'invalid-case' || !error.place) throw error;
    const key = `${error.place.toLowerCase()}.`;
    const wasSet = setKeys.some(
      (set) => key.startsWith(set) || (set.startsWith(key) && error.message.includes('unknown key')),
    );
    const origin = wasSet ? '--set' : input.origin(error.place);
    throw origin ? new ShockmeshError(error.code, `${origin}: ${error.message}`, error.place) : error;
  }
}
