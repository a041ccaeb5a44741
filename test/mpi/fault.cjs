// Preloaded: makes rank 1 fail as FAULT says, in the middle of its iterations.
const { dlopen } = process;

const FAULTS = {
  exception() {
    throw new RangeError('a planted fault');
  },
  kill: () => process.kill(process.pid, 'SIGKILL'),
  interrupt: () => process.kill(process.pid, 'SIGTERM'),
};

process.dlopen = (module, path, ...flags) => {
  dlopen(module, path, ...flags);
  const { max } = module.exports;
  if (!max || process.env.OMPI_COMM_WORLD_RANK !== '1') return;
  let calls = 0;
  module.exports.max = (values) => {
    if (++calls === 4) FAULTS[process.env.FAULT]();
    max(values);
  };
};
