/** `npm run bench [kernels | runs | reading]`. With `-- --quick`, it only shows that the first two work. */
import { benchKernels } from './kernels.js';
import { benchReading } from './reading.js';
import { benchRuns } from './runs.js';

const benches = new Map([
  ['kernels', benchKernels],
  ['runs', benchRuns],
  ['reading', benchReading],
]);
const names = process.argv.slice(2).filter((word) => word !== '--quick');
const unknown = names.find((name) => !benches.has(name));
if (unknown !== undefined) {
  console.error(`There is no benchmark "${unknown}". The benchmarks are ${[...benches.keys()].join(', ')}.`);
  process.exit(2);
}
for (const name of names.length > 0 ? names : ['kernels', 'runs'])
  await benches.get(name)(process.argv.includes('--quick'));
