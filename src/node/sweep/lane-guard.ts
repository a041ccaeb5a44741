/** A thread that ends its process if that grows too large or loses its parent, however busy the main thread is. */
import { writeSync } from 'node:fs';
import { workerData } from 'node:worker_threads';
import { TOO_LARGE } from './protocol.js';

const INTERVAL = 10;
const parent = process.ppid;

setInterval(() => {
  const isLarge = process.memoryUsage.rss() > workerData;
  try {
    if (isLarge) writeSync(2, TOO_LARGE);
  } finally {
    if (isLarge || process.ppid !== parent) process.kill(process.pid, 'SIGKILL');
  }
}, INTERVAL);
