import { ShockmeshError } from '../../src/errors.js';
import { readMeshFiles, writeMeshFiles } from '../../src/formats/index.js';
import { measureCells } from '../../src/mesh/measure.js';
import { cornersOf, meanPoint, nodeCount, nodePoint } from '../../src/mesh/mesh.js';
import { findMeshProblems } from '../../src/mesh/validate.js';
import { seededRandom } from '../support/meshes.js';

const form = (name, options = {}) => ({ name, options, label: [name, ...Object.values(options)].join(' ') });
const encoded = (name, ...encodings) => encodings.map((encoding) => form(name, { encoding }));

/** Every form in which any mesh can be written and read back exactly. */
export const unstructuredForms = [
  ...['a.su2', 'a.mesh', 'a.meshb', 'a.ugrid', 'a.cgns', 'a.SU2.GZ', 'a.meshb.gz'].map((name) => form(name)),
  ...['b8', 'lb8', 'r8', 'lr8', 'b8l', 'lb8l'].map((variant) => form(`a.${variant}.ugrid`)),
  ...['2.2', '4.1'].flatMap((gmshVersion) =>
    ['text', 'binary'].map((encoding) => form('a.msh', { gmshVersion, encoding })),
  ),
  ...encoded('a.vtu', 'binary', 'compressed', 'text'),
  ...encoded('a.vtk', 'binary', 'text'),
];
export const structuredForms = [
  ...encoded('a.xyz', 'binary', 'fortran', 'text'),
  form('a.xyz', { bigEndian: true }),
  form('a.ufmt', { bigEndian: true }),
];
export const surfaceForms = encoded('a.stl', 'text', 'binary');

export async function save(mesh, { name, options }, fields = []) {
  const notices = [];
  const written = await writeMeshFiles(name, mesh, fields, { ...options, onNotice: (notice) => notices.push(notice) });
  return { files: Object.fromEntries(written.map(({ path, bytes }) => [path, bytes])), notices: notices.join('\n') };
}

/** Reads the first of some files, which are given as text or bytes by name. */
export async function load(files, options = {}) {
  const notices = [];
  const read = (path) => (path in files ? Buffer.from(files[path]) : undefined);
  const data = await readMeshFiles(Object.keys(files)[0], read, {
    ...options,
    onNotice: (notice) => notices.push(notice),
  });
  return { ...data, notices: notices.join('\n') };
}

export const volumeOf = (mesh) => measureCells(mesh).volumes.reduce((sum, volume) => sum + volume, 0);

export function faceCounts({ boundaryNames, faceBoundary }) {
  return Object.fromEntries(boundaryNames.map((name, b) => [name, faceBoundary.filter((own) => own === b).length]));
}

/** A mesh and its fields by exact position, so that the order of nodes and cells does not matter. */
export function contentOf(mesh, fields = []) {
  const pointsOf = (elements, k) => Array.from(cornersOf(elements, k), (node) => `${nodePoint(mesh, node)}`).sort();
  const rows = (location, count, label) => {
    const here = fields.filter((field) => field.location === location);
    const valuesAt = (k) =>
      here.map(({ name, components, values }) => `${name} ${values.subarray(k * components, (k + 1) * components)}`);
    return Array.from({ length: count }, (_, k) => `${label(k)} ${valuesAt(k)}`).sort();
  };
  return {
    nodes: rows('node', nodeCount(mesh), (node) => nodePoint(mesh, node)),
    cells: rows('cell', mesh.cells.shapes.length, (cell) => pointsOf(mesh.cells, cell)),
    faces: Array.from(mesh.faceBoundary, (b, face) => `${mesh.boundaryNames[b]} ${pointsOf(mesh.faces, face)}`).sort(),
  };
}

/** A scalar, a vector and a symmetric tensor at the nodes, and a scalar and a vector in the cells. */
export function sampleFields(mesh) {
  const { dimension, cells } = mesh;
  const random = seededRandom(3);
  const atNodes = (name, components) => ({
    name,
    location: 'node',
    components,
    values: Float64Array.from({ length: components * nodeCount(mesh) }, () => random() - 0.5),
  });
  const centres = Float64Array.from([...cells.shapes].flatMap((_, cell) => meanPoint(mesh, cornersOf(cells, cell))));
  return [
    atNodes('p <&> 1', 1),
    atNodes('velocity', dimension),
    atNodes('metric', 3 * (dimension - 1)),
    { name: 'size', location: 'cell', components: 1, values: measureCells(mesh).volumes },
    { name: 'centre', location: 'cell', components: dimension, values: centres },
  ];
}

const JUNK = [
  '-1',
  '0',
  ' ',
  '\n',
  '99999999999',
  '1000000000000',
  'e999',
  '<',
  '"',
  '\xff\xff\xff\x7f',
  '\xff\xff\xff\xff',
  '\0\0\0\0',
];

function damage(bytes, random) {
  const below = (count) => Math.floor(random() * count);
  // Headers are short, and decide the most.
  const at = below(random() < 0.3 ? Math.min(bytes.length, 200) : bytes.length);
  const kind = below(4);
  if (kind === 0) return bytes.subarray(0, at);
  const junk = kind === 1 ? Buffer.of(below(256)) : Buffer.from(JUNK[below(JUNK.length)], 'latin1');
  return Buffer.concat([bytes.subarray(0, at), junk, bytes.subarray(at + (kind < 3 ? junk.length : below(12)))]);
}

/** Reads `runs` damaged copies of some files. Gives the failures that were not typed errors, and the longest time. */
export async function readDamaged(files, runs, seed) {
  const random = seededRandom(seed);
  const paths = Object.keys(files);
  const untyped = [];
  let seconds = 0;
  for (let run = 0; run < runs; run++) {
    const path = paths[run % 3 < 2 ? 0 : Math.floor(random() * paths.length)];
    const start = performance.now();
    try {
      const { mesh } = await load({ ...files, [path]: damage(files[path], random) });
      findMeshProblems(mesh);
    } catch (error) {
      const named = error instanceof ShockmeshError && paths.some((own) => error.message.startsWith(own));
      if (!named || error.code === 'out-of-memory') untyped.push(`${path}, run ${run}: ${error.stack}`);
    }
    seconds = Math.max(seconds, (performance.now() - start) / 1000);
  }
  return { untyped, seconds };
}
