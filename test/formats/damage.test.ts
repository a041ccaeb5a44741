import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { boxMesh } from '../support/meshes.js';
import { SU2 } from './files.js';
import {
  contentOf,
  load,
  readDamaged,
  sampleFields,
  save,
  structuredForms,
  surfaceForms,
  unstructuredForms,
} from './forms.js';

const mixed = boxMesh({ dimension: 3, size: [1, 3, 1], shape: 'mixed' });
const boxes = boxMesh({ dimension: 3, size: 2, shape: 'box', jitter: 0.1 });
const forms = [...unstructuredForms, ...structuredForms, ...surfaceForms];
const meshFor = (form) => (structuredForms.includes(form) ? boxes : mixed);

test.each(forms)('a damaged $label gives a mesh or a typed error', async (form) => {
  const { files } = await save(meshFor(form), form, sampleFields(meshFor(form)));
  expect((await readDamaged(files, form.name.includes('cgns') ? 10 : 50, 1)).untyped).toEqual([]);
});

test.each(forms)('a $label that is cut short is never taken for the whole', async (form) => {
  const { files } = await save(meshFor(form), form);
  const whole = contentOf((await load(files)).mesh);
  const bytes = files[form.name];
  for (let length = 0; length < bytes.length - 3; length += 1 + Math.floor(bytes.length / 23)) {
    const cut = await load({ ...files, [form.name]: bytes.subarray(0, length) }).catch((error) => error);
    if (cut instanceof Error) expect(cut.name).toBe('ShockmeshError');
    else if (!/without End/.test(cut.notices)) expect(contentOf(cut.mesh)).toEqual(whole);
  }
});

const HUGE = 1e12;
const longs = (...values) => Buffer.from(BigInt64Array.from(values, BigInt).buffer);
const ints = (...values) => Buffer.from(Int32Array.from(values).buffer);
const vtu = (body, more = '') => `<VTKFile ${more}><UnstructuredGrid>${body}</UnstructuredGrid></VTKFile>`;
const packedPoints = (header) =>
  `<Piece NumberOfPoints="1" NumberOfCells="1"><Points><DataArray type="Float64" format="binary">${header.toString('base64')}</DataArray></Points></Piece>`;

test.each([
  ['a.mesh', `MeshVersionFormatted 2 Dimension 3 Vertices ${HUGE} 0 0 0 0`, /cannot fit/],
  ['a.meshb', Buffer.concat([ints(1, 4, 3), longs(24), ints(3, 4), longs(0, HUGE)]), /cannot fit/],
  ['a.ugrid', `${HUGE} 0 0 1 0 0 0`, /cannot fit/],
  ['a.lb8l.ugrid', longs(HUGE, 0, 0, 1, 0, 0, 0), /cannot fit/],
  ['a.vtk', `# vtk DataFile Version 3.0\n\nASCII\nDATASET POLYDATA\nPOINTS ${HUGE} float\n0 0 0`, /cannot fit/],
  ['a.vtu', vtu(`<Piece NumberOfPoints="${HUGE}" NumberOfCells="1"/>`), /more than the limit/],
  [
    'a.vtu',
    vtu(packedPoints(longs(1, HUGE, 0, 1)), 'header_type="UInt64" compressor="vtkZLibDataCompressor"'),
    /sizes .* damaged/,
  ],
  ['a.vtu', '<a>'.repeat(1e5), /33 levels of nesting/],
  ['a.xyz', '1 10000 10000 10000 0 0 0', /in no form do the sizes/],
  ['a.xyz', `1 10000 10000 10000 ${3 * HUGE}*0`, /unpacks to more than/],
  ['a.stl', Buffer.concat([Buffer.alloc(80), ints(2e9)]), /cannot fit/],
])('%s that claims too much is refused before it is believed (%#)', async (name, content, message) => {
  await expect(load({ [name]: content })).rejects.toThrow(message);
});

test('gzip is known by its content, may have several members, and has its checksum checked', async () => {
  const { mesh } = await load({ 'a.su2': SU2 });
  const members = Buffer.concat([gzipSync(SU2.slice(0, 50)), gzipSync(SU2.slice(50))]);
  expect((await load({ 'a.su2': members })).mesh).toEqual(mesh);
  const stored = gzipSync(SU2, { level: 0 });
  stored.write('1.7', stored.indexOf('1.5'));
  await expect(load({ 'a.su2.gz': stored })).rejects.toThrow(/gzip data is truncated or damaged/);
});
