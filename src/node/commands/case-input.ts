import { dirname, resolve } from 'node:path';
import { readCaseFile, settleArea } from '../../case/case-file.js';
import { applySetting, checkCaseSize } from '../../case/case-text.js';
import type { Su2Case } from '../../case/su2/translate.js';
import { inputError, ShockmeshError } from '../../errors.js';
import { singleLine } from '../../formats/text.js';
import { readBytes } from '../files.js';
import { nodeHost } from '../host.js';
import { sizeOfFile } from '../mesh-files.js';

/** A case as a command has it, and how to tell the user where one of its keys came from. */
export interface CaseInput {
  readonly content: unknown;
  readonly directory: string;
  /** Remarks on how the file was read. */
  readonly notices: readonly string[];
  origin(key: string): string | undefined;
  /** Fills in what depends on other files, once the `--set` options are applied. */
  settle?(): Promise<void>;
}

/** SU2 looks in the working folder, while a case's paths start from its own. Both are tried. */
function locateMesh(mesh: string, directory: string, place: string): string {
  if (sizeOfFile(resolve(directory, mesh)) !== undefined) return mesh;
  if (sizeOfFile(mesh) !== undefined) return resolve(mesh);
  const cause = `the mesh "${singleLine(mesh)}" is neither beside the case nor in the working folder`;
  throw inputError('file-access', place, cause, 'Put it there, or name it with --set mesh=<file>');
}

function su2Input(translated: Su2Case, directory: string): CaseInput {
  const { content, origin } = translated;
  const named = content.mesh;
  const settle = async (): Promise<void> => {
    if (typeof content.mesh === 'string')
      content.mesh = locateMesh(content.mesh, directory, content.mesh === named ? origin('mesh') : '--set');
    await settleArea(content, nodeHost({ directory }));
  };
  return { ...translated, directory, settle };
}

export function caseFromFile(file: string): CaseInput {
  checkCaseSize(sizeOfFile(file) ?? 0, file);
  const { su2, ...read } = readCaseFile(readBytes(file), file);
  return su2 ? su2Input(su2, dirname(file)) : { ...read, directory: dirname(file) };
}

/** Does `work` on the case with the `--set` options applied, and adds the origin to any fault in a key. */
export async function withCase<T>(
  input: CaseInput,
  settings: readonly string[],
  work: (content: unknown) => T | Promise<T>,
): Promise<T> {
  const setKeys = settings.map((setting) => `${applySetting(input.content, setting).toLowerCase()}.`);
  try {
    await input.settle?.();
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
