import { expect, test } from 'vitest';
import { readFields } from '../../src/formats/index.js';
import { faceCounts, load, save, volumeOf } from './forms.js';

const TETRAHEDRON = `# node 1 is in no cell
MeshVersionFormatted 2
Dimension
3
Vertices 5
9 9 9 0   0 0 0 0   1 0 0 0   0 1 0 0   0 0 1.5D0 0
Corners 2  2 3
Triangles 4  2 4 3 7   2 3 5 7   3 4 5 3   4 2 5 12
Tetrahedra 1  2 3 4 5 0
End`;
const solution = (rows) =>
  `MeshVersionFormatted 2 Dimension 3 SolAtVertices ${rows.length} 2 1 3\n${rows.map((k) => `${k} 11 12 22 13 23 33`).join('\n')}\nEnd`;

test('a tensor comes as its upper triangle by rows, on the nodes that were kept', async () => {
  const { mesh, fields } = await load({ 'a.mesh': TETRAHEDRON, 'a.sol': solution([1, 2, 3, 4, 5]) });
  expect([volumeOf(mesh), [...fields[0].values]]).toEqual([0.25, [2, 3, 4, 5]]);
  expect([...fields[1].values.subarray(0, 6)]).toEqual([11, 12, 13, 22, 23, 33]);
  const { files } = await save(mesh, { name: 'b.sol' }, fields);
  expect(Buffer.from(files['b.sol']).toString()).toContain('2 1 3\n2 11 12 22 13 23 33\n');
});

test('a 3D metric on a flat mesh keeps its part in the plane', async () => {
  const upright = 'MeshVersionFormatted 1 Dimension 3 Vertices 3  0 0 0 0  1 0 0 0  0 0 1 0 Triangles 1  1 2 3 0 End';
  const { fields } = await load({ 'a.mesh': upright, 'a.sol': solution([1, 2, 3]) });
  expect([...fields[1].values.subarray(0, 3)]).toEqual([11, 13, 33]);
});

test('the solution of another mesh is refused when asked for, and passed over when it only lies beside', async () => {
  const { mesh, fields, notices } = await load({ 'a.mesh': TETRAHEDRON, 'a.sol': solution([1, 2]) });
  expect([fields, notices]).toEqual([[], expect.stringMatching(/solution beside it was not read/)]);
  const read = () => Buffer.from(solution([1, 2]));
  await expect(readFields('a.sol', read, mesh)).rejects.toThrow(/values at 2 nodes, but the mesh has 4/);
});

test('boundaries keep their numbers, and take names from a .mapbc file', async () => {
  const { mesh } = await load({ 'a.mesh': TETRAHEDRON });
  const { 'b.meshb': alone } = (await save(mesh, { name: 'b.meshb' })).files;
  expect(faceCounts((await load({ 'b.meshb': alone })).mesh)).toEqual({
    'boundary-3': 1,
    'boundary-7': 2,
    'boundary-12': 1,
  });
  const named = (mapbc) => load({ 'a.MESH': TETRAHEDRON, 'a.MAPBC': mapbc });
  expect(faceCounts((await named('3\n3 4000 the  wall\n7 4000 the wall\n12 5000 the wall')).mesh)).toEqual({
    'the wall': 3,
    'the wall-12': 1,
  });
  expect((await named('1\n3 4000 wall')).notices).toMatch(/does not list boundary 7/);
  await expect(named('2\n3 4000 wall\n')).rejects.toThrow(/a.MAPBC, line 2: the file is truncated/);
});

test.each([1, 2, 3, 4])('binary version %d reads in big-endian order', async (version) => {
  const pack = (size, write, values) =>
    values.map((value) => {
      const bytes = Buffer.alloc(size);
      bytes[write](write.includes('BigInt') ? BigInt(value) : value);
      return bytes;
    });
  const whole =
    (wide) =>
    (...values) =>
      wide ? pack(8, 'writeBigInt64BE', values) : pack(4, 'writeInt32BE', values);
  const [word, place, int] = [false, version >= 3, version === 4].map(whole);
  const real = (...values) => (version === 1 ? pack(4, 'writeFloatBE', values) : pack(8, 'writeDoubleBE', values));
  const sections = [
    [3, ...word(2)],
    [
      4,
      ...int(3),
      ...[
        [0, 0],
        [2, 0],
        [0, 3],
      ].flatMap((point) => [...real(...point), ...int(0)]),
    ],
    [13, ...int(1, 1)],
    [6, ...int(1, 1, 2, 3, 0)],
  ];
  const bytes = sections.reduce(
    (file, [code, ...body]) => {
      const end = Buffer.concat([file, ...word(code), ...place(0), ...body]).length;
      return Buffer.concat([file, ...word(code), ...place(end), ...body]);
    },
    Buffer.concat(word(1, version)),
  );
  expect(volumeOf((await load({ 'a.meshb': Buffer.concat([bytes, ...word(54), ...place(0)]) })).mesh)).toBeCloseTo(
    3,
    12,
  );
});
