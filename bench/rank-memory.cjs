// Preloaded into each rank. A run lets timers fire only between its iterations, so the last note is of the solving.
const { readFileSync, writeFileSync } = require('node:fs');

let own = 0;
setInterval(() => {
  const status = readFileSync('/proc/self/status', 'latin1');
  const mebibytes = (key) => Number(new RegExp(`${key}:\\s*(\\d+)`).exec(status)[1]) / 1024;
  own = Math.max(own, mebibytes('RssAnon'));
  writeFileSync(`memory-${process.env.OMPI_COMM_WORLD_RANK ?? 0}`, JSON.stringify({ all: mebibytes('VmHWM'), own }));
}, 100).unref();
