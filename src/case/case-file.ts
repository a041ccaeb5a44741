/** Case files of every kind. */
import { decodeText } from '../formats/text.js';
import { bindCase } from './bind.js';
import { checkCaseSize, readCaseText } from './case-text.js';
import type { Host } from './host.js';
import { loadMesh } from './load-mesh.js';
import { parseCase } from './parse.js';
import { refuseKey } from './refuse.js';
import type { Case } from './schema.js';
import { projectedArea } from './su2/projected-area.js';
import { type Su2Case, translateSu2 } from './su2/translate.js';

export interface CaseFile {
  readonly content: unknown;
  /** Remarks on how the file was read. */
  readonly notices: readonly string[];
  /** The file and the line that a key came from. */
  origin(key: string): string;
  /** The same, if the file is SU2's. Its area may still need `settleArea`. */
  readonly su2?: Su2Case;
}

export function readCaseFile(bytes: Uint8Array, file: string): CaseFile {
  checkCaseSize(bytes.length, file);
  const text = decodeText(bytes);
  if (/\.cfg$/i.test(file) || /^SOLVER[ \t]*=/m.test(text)) {
    const su2 = translateSu2(text, file);
    return { ...su2, su2 };
  }
  const { content, lineOf } = readCaseText(text, file);
  return { content, notices: [], origin: (key) => [file, lineOf(key) ?? []].flat().join(':') };
}

/** Replaces SU2's reference area of 0 by the shadow of the walls. */
export async function settleArea(content: Case, host: Host): Promise<void> {
  if (content.reference?.area !== 0) return;
  const setup = parseCase({ ...content, reference: {} });
  // The run reads the mesh again, and gives its notices then.
  const { mesh, boundaries } = bindCase(setup, await loadMesh(setup, host, () => {}));
  content.reference.area =
    projectedArea(mesh, (boundary) => boundaries[boundary].type === 'wall') ||
    refuseKey('reference.area', '0 asks for the projected area of the walls, but they have none', 'Give the area');
}
