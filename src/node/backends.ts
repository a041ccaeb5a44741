import { Worker } from 'node:worker_threads';
import { ShockmeshError } from '../errors.js';
import type { Backend } from '../kernels/backend.js';
import { type Addon, NativeBackend } from '../kernels/native.js';
import { type HelperTicket, openWasmBackend } from '../kernels/wasm.js';
import { compileCommand, findAddon } from './addon.js';
import { packagePath } from './package-files.js';

export type BackendChoice = 'auto' | 'native' | 'wasm';

/** The addon, or the reason why there is none. */
export function loadAddon(): Addon | string {
  const { addon, reason } = findAddon();
  return addon ?? reason;
}

function startHelper(ticket: HelperTicket): void {
  const worker = new Worker(packagePath('dist', 'kernel-worker.js'), { workerData: ticket, execArgv: [] });
  // The other threads take over the share of a worker that fails to start.
  worker.on('error', () => {});
  worker.unref();
}

export async function openBackend(choice: BackendChoice, threads: number): Promise<Backend> {
  const addon = choice === 'wasm' ? 'Wasm was chosen' : loadAddon();
  if (typeof addon !== 'string') return new NativeBackend(threads, addon);
  if (choice !== 'native') return openWasmBackend(threads, startHelper);
  throw new ShockmeshError(
    'backend-unavailable',
    `The native back end is not available: ${addon}. Use --backend wasm, or compile the addon with: ${compileCommand()}`,
  );
}
