import { workerData } from 'node:worker_threads';
import { serveAsHelper } from '../kernels/wasm.js';

serveAsHelper(workerData);
