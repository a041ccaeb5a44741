import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { findAddon } from '../../src/node/addon.js';
import { noAddon } from './addon.js';

const worker = `
  const { parentPort, workerData } = require('node:worker_threads');
  const { Engine, instructionSets } = require(workerData);
  const engine = new Engine(1, instructionSets[0]);
  const arrays = Array.from({ length: 1000 }, () => new Float64Array(16));
  parentPort.postMessage('busy');
  for (;;) try { engine.prepare(new Int32Array(2), arrays); } catch {}`;

const parent = `
  const { Worker } = require('node:worker_threads');
  for (let k = 0; k < 4; k++) {
    const thread = new Worker(${JSON.stringify(worker)}, { eval: true, workerData: process.argv[1] });
    thread.once('message', () => setTimeout(() => thread.terminate(), 20));
  }`;

test.skipIf(noAddon)('a thread that is stopped inside the addon does not end the process', () => {
  const { status, stderr } = spawnSync(process.execPath, ['-e', parent, findAddon().path], { encoding: 'utf8' });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
});
