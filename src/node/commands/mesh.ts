import { refuseKey } from '../../case/complete.js';
import { loadMesh } from '../../case/load-mesh.js';
import { parseCase } from '../../case/parse.js';
import { checkMesh, type MeshCheck } from '../../mesh/check.js';
import { nodeHost } from '../host.js';
import { readMeshFile, writeMeshFile } from '../mesh-files.js';
import { caseFromFile, withCase } from './case-input.js';

interface Flags {
  readonly quiet?: boolean;
  readonly json?: boolean;
}

const notifier =
  (flags: Flags) =>
  (text: string): void => {
    if (!flags.quiet) console.error(`Note: ${text}`);
  };

function printCheck(check: MeshCheck, file: string, flags: Flags): void {
  const { valid, dimension, nodes, cells, volume, boundaries, quality } = check;
  const lines = [
    `${file}: ${valid ? 'valid' : 'not valid'}`,
    `${dimension}D, ${nodes} nodes, ${cells} cells, volume ${Number(volume?.toPrecision(7))}`,
    ...Object.entries(boundaries).map(([name, faces]) => `boundary ${name}: ${faces} faces`),
    `angles from ${quality?.minAngle.toFixed(1)}° to ${quality?.maxAngle.toFixed(1)}°, ` +
      `aspect ratio up to ${Number(quality?.maxAspectRatio.toPrecision(3))}`,
  ];
  console.log(flags.json ? JSON.stringify(check, null, 2) : lines.join('\n'));
}

export async function meshCommand(file: string, flags: Flags & { output: string; set?: string[] }): Promise<number> {
  const input = caseFromFile(file);
  const mesh = await withCase(input, flags.set ?? [], (content) => {
    const setup = parseCase(content);
    if (!setup.geometry) refuseKey('mesh', 'the case already has its mesh', 'Give a geometry in its place');
    return loadMesh(setup, nodeHost(input), notifier(flags));
  });
  await writeMeshFile(flags.output, mesh, [], notifier(flags));
  printCheck(checkMesh(mesh), flags.output, flags);
  return 0;
}

export async function checkCommand(file: string, flags: Flags): Promise<number> {
  const check = checkMesh((await readMeshFile(file, notifier(flags), { solutions: false })).mesh);
  printCheck(check, file, flags);
  for (const problem of check.problems) console.error(`${file}: ${problem}`);
  return check.valid ? 0 : 2;
}
