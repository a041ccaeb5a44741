/**
 * The run's further threads. They pass from mesh to mesh, and end only with the run's own worker: Chromium never frees
 * a worker that is stopped before it has heard that a child of its own ended.
 */
import helperText from 'script:./kernel-worker.js';
import type { Backend } from '../kernels/backend.js';
import { openWasmBackend } from '../kernels/wasm.js';
import { scriptUrl } from './script-url.js';

const helperUrl = scriptUrl(helperText);
const idle: Worker[] = [];

/** Browsers start a nested worker only while its parent is idle, so the parent must wait for it before it works. */
function startHelper(): Promise<Worker> {
  return new Promise((resolve) => {
    const worker = new Worker(helperUrl, { name: 'shockmesh kernels' });
    worker.onmessage = () => resolve(worker);
    // The other threads take over the share of a worker that fails.
    worker.onerror = (event) => {
      event.preventDefault();
      resolve(worker);
    };
  });
}

export async function openWithHelpers(threads: number, volumes: number): Promise<Backend> {
  const helpers = await Promise.all(Array.from({ length: threads - 1 }, () => idle.pop() ?? startHelper()));
  const backend = await openWasmBackend(threads, (ticket) => helpers[ticket.id - 1].postMessage(ticket), volumes);
  const close = backend.close.bind(backend);
  backend.close = () => {
    close();
    idle.push(...helpers.splice(0));
  };
  return backend;
}
