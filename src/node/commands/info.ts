import { availableParallelism } from 'node:os';
import { compileCommand, findAddon } from '../addon.js';
import { hostTarget } from '../binaries.js';

/** Says which back end a run would take on this machine, and why. */
export function infoCommand(version: string, flags: { json?: boolean }): number {
  const { addon, path, reason } = findAddon();
  const info = {
    version,
    node: process.versions.node,
    target: hostTarget(),
    cores: availableParallelism(),
    backend: addon ? 'native' : 'wasm',
    reason,
    addon: path,
    instructionSet: addon?.instructionSets[0],
  };
  const lines = [
    `shockmesh ${version} on Node ${info.node}, ${info.target}, ${info.cores} ${info.cores > 1 ? 'cores' : 'core'}`,
    `Back end: ${addon ? `native (${info.instructionSet})` : 'wasm'}, since ${reason}.`,
    ...(addon ? [] : [`The native back end is faster. With a C++ compiler, this builds it: ${compileCommand()}`]),
  ];
  console.log(flags.json ? JSON.stringify(info, null, 2) : lines.join('\n'));
  return 0;
}
