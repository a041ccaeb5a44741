/** The thread on which the library's `run` does its work. */
import { parentPort, workerData } from 'node:worker_threads';
import type { Job } from '../case/library/protocol.js';
import { serveJob } from '../case/library/serve.js';
import { nodeHost, type RunSettings, storeFor } from './host.js';

const job: Job<RunSettings> = workerData;
const { settings } = job;
const cancellation = new AbortController();
parentPort?.once('message', () => cancellation.abort());

await serveJob(
  job,
  (message, transfer) => parentPort?.postMessage(message, transfer),
  () => ({
    host: nodeHost(settings),
    store: storeFor(settings),
    restart: settings.restart,
    signal: cancellation.signal,
  }),
);
