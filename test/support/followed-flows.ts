import { readFileSync } from 'node:fs';
import { readCaseText } from '../../src/case/case-text.js';
import { decodeCheckpoint } from '../../src/case/checkpoint.js';
import { runCase } from '../../src/case/run.js';
import { CHECKPOINT } from '../../src/case/session.js';
import { measureCells } from '../../src/mesh/measure.js';
import { cornersOf, nodeCount } from '../../src/mesh/mesh.js';
import { nodeHost } from '../../src/node/host.js';
import { packagePath } from '../../src/node/package-files.js';
import { UNIT_GAS } from './exact-flows.js';
import { machTenCase } from './time-studies.js';

/** A store that keeps the checkpoint alone. */
export function memoryStore() {
  let bytes: Uint8Array | undefined;
  return {
    placeOf: (name) => name,
    open() {},
    read: () => bytes,
    write(name, content) {
      if (name === CHECKPOINT) bytes = Buffer.concat([...content]);
    },
  };
}

/** Each volume of a checkpoint, measured from its mesh alone, in the units of `volumesOf`. */
export function volumesIn({ mesh, snapshot }, atNodes) {
  const { dimension } = mesh;
  const { volumes, centroids } = measureCells(mesh);
  const sizes = atNodes ? new Float64Array(nodeCount(mesh)) : volumes;
  for (let cell = 0; atNodes && cell < volumes.length; cell++)
    for (const node of cornersOf(mesh.cells, cell)) sizes[node] += volumes[cell] / cornersOf(mesh.cells, cell).length;
  const [states] = snapshot.arrays;
  const width = states.length / sizes.length;
  return Array.from(sizes, (size, k) => {
    const [density, ...rest] = states.subarray(k * width, k * width + dimension + 2);
    const pressure = 1.4 * rest.pop();
    const velocity = rest.map((u) => u * Math.sqrt(1.4));
    const at = [...(atNodes ? mesh.coordinates : centroids).subarray(k * dimension, (k + 1) * dimension)];
    return {
      at,
      size,
      density,
      velocity,
      pressure,
      energy: pressure / 0.4 + (density * Math.hypot(...velocity) ** 2) / 2,
    };
  });
}

/** Runs a case in time as a user does, on the given mesh if there is one, and reads its last checkpoint. */
export async function followed(
  content,
  { mesh, backend = 'auto', threads = 1, store = memoryStore(), ...controls } = {},
) {
  const host = { ...nodeHost({ backend, threads }), ...(mesh && { reuseMesh: async () => mesh }) };
  const setup = { ...(mesh && { mesh: 'given' }), ...content, output: { snapshots: 0, ...content.output } };
  const result = await runCase(setup, host, { store, ...controls });
  if (result.message) throw new Error(result.message);
  const saved = decodeCheckpoint(store.read(), 'checkpoint');
  return { result, saved, after: volumesIn(saved, content.scheme?.volumes !== 'cell') };
}

/** A sum without the rounding errors of a long one. */
function total(volumes, key) {
  let [sum, lost] = [0, 0];
  for (const own of volumes) {
    const term = own.size * own[key] - lost;
    lost = sum + term - sum - term;
    sum += term;
  }
  return sum;
}

/** A blast in the corner of a closed box, whose waves go to and fro. */
export const blast = (cells, scheme, time, adapt, shape = 'simplex') => ({
  geometry: { box: { cells, shape } },
  flow: UNIT_GAS,
  initial: { where: 'x^2 + y^2 + z^2 < 0.16', density: 3, pressure: 10 },
  scheme,
  time,
  adapt,
});

/** How much of its mass and of its energy a closed flow has gained or lost since its first instant. */
export async function drifts(content, options = {}) {
  const first = await followed({ ...content, time: { ...content.time, end: 1e-6 }, output: {} }, options);
  const last = await followed(content, options);
  const [mass, energy] = ['density', 'energy'].map((key) =>
    Math.abs(total(last.after, key) / total(first.after, key) - 1),
  );
  return { mass, energy, ...last };
}

export async function adaptedMachTen(size, scheme, method, adapt) {
  const { setup, mesh } = machTenCase(size);
  const run = await followed({ ...setup, scheme, time: { end: 0.2, method }, adapt }, { mesh });
  const shocked = run.after.filter(({ at, pressure }) => pressure > 58 && at[1] > 2);
  return { ...run, incident: Math.max(...shocked.map(({ at }) => at[0])) };
}

/** The example `diffraction` with another shock, by Rankine and Hugoniot's relations. */
export function diffractionCase(mach, end, adapt) {
  const { content } = readCaseText(readFileSync(packagePath('examples', 'diffraction.yaml'), 'utf8'), 'diffraction');
  const { density: ahead, pressure: ambient } = content.initial[0];
  const pressure = (ambient * (7 * mach ** 2 - 1)) / 6;
  const density = (ahead * 6 * mach ** 2) / (mach ** 2 + 5);
  const speed = mach * Math.sqrt((1.4 * ambient) / ahead) * (1 - ahead / density);
  const flow = {
    mach: speed / Math.sqrt((1.4 * pressure) / density),
    pressure,
    temperature: pressure / density / 287.058,
  };
  return { ...content, flow, time: { ...content.time, end }, adapt, output: { snapshots: 0 } };
}
