import { expect, test } from 'vitest';
import { loadHdf5, writeCgnsTree } from '../../src/formats/cgns-tree.js';
import { nodePoint } from '../../src/mesh/mesh.js';
import { findMeshProblems } from '../../src/mesh/validate.js';
import { faceCounts, load, volumeOf } from './forms.js';

/** Two prisms of area 5 on a pentagon, one on the other. */
const PENTAGON = [
  [0, 0],
  [2, 0],
  [2, 2],
  [1, 3],
  [0, 2],
];
const POINTS = [0, 1, 3].flatMap((z) => PENTAGON.map((point) => [...point, z]));
const ring = (level) => [0, 1, 2, 3, 4].map((k) => 5 * level + k);
const walls = (level) =>
  ring(level).map((node, k) => [node, 5 * level + ((k + 1) % 5), 5 * level + 5 + ((k + 1) % 5), node + 5]);
const stream = (level) => [
  7,
  ...[ring(level), ring(level + 1), ...walls(level)].flatMap((face) => [face.length, ...face]),
];

const legacy = (cells, types, points = POINTS) => `# vtk DataFile Version 3.0
two cells
ASCII
DATASET UNSTRUCTURED_GRID
POINTS ${points.length} float ${points.flat().join(' ')}
CELLS ${cells.length} ${cells.length + cells.flat().length} ${cells.flatMap((cell) => [cell.length, ...cell]).join(' ')}
CELL_TYPES ${types.length} ${types.join(' ')}
POINT_DATA ${points.length} SCALARS linear%20field double
LOOKUP_TABLE default ${points.map(([x, y, z]) => x + 2 * y + 3 * z).join(' ')}
CELL_DATA ${cells.length} FIELD f 1 id 1 ${cells.length} int ${cells.map((_, k) => k + 7).join(' ')}`;

function expectPrisms({ mesh, notices }) {
  expect([findMeshProblems(mesh), mesh.cells.shapes.length, volumeOf(mesh)]).toEqual([[], 30, expect.closeTo(15, 12)]);
  expect([mesh.faces.shapes.length, mesh.polyhedra.count, mesh.polyhedra.left.length]).toEqual([20, 2, 13]);
  expect(notices).not.toMatch(/split/);
}

test('polyhedra are tiled so that neighbours match, and carry their fields', async () => {
  const read = await load({ 'a.vtk': legacy([stream(0), [...ring(1), ...ring(2)]], [42, 15]) });
  expectPrisms(read);
  const [linear, id] = read.fields;
  const exact = Array.from(linear.values, (_, node) => nodePoint(read.mesh, node)).map(([x, y, z]) =>
    expect.closeTo(x + 2 * y + 3 * z, 12),
  );
  expect([linear.name, [...linear.values]]).toEqual(['linear field', exact]);
  expect([...id.values]).toEqual([...Array(15).fill(7), ...Array(15).fill(8)]);
});

test('a polygon is read, and an open polyhedron refused', async () => {
  expect(volumeOf((await load({ 'a.vtk': legacy([ring(0)], [7]) })).mesh)).toBeCloseTo(5, 12);
  await expect(load({ 'a.vtk': legacy([[6, ...stream(0).slice(1, -5)]], [42]) })).rejects.toThrow(/do not enclose it/);
});

test('VTU lists the faces of polyhedra in either of two ways', async () => {
  const array = ([name, values]) =>
    `<DataArray type="Int64" Name="${name}" format="ascii">${values.join(' ')}</DataArray>`;
  const faces = [ring(0), ring(1), ring(2), ...walls(0), ...walls(1)];
  const common = { connectivity: [0, 1, 1, 2].flatMap(ring), offsets: [10, 20], types: [42, 42] };
  for (const lists of [
    { faces: [...stream(0), ...stream(1)], faceoffsets: [38, 76] },
    {
      face_connectivity: faces.flat(),
      face_offsets: faces.map((_, k) => faces.slice(0, k + 1).flat().length),
      polyhedron_to_faces: [0, 1, 3, 4, 5, 6, 7, 1, 2, 8, 9, 10, 11, 12],
      polyhedron_offsets: [7, 14],
    },
  ]) {
    const cells = Object.entries({ ...common, ...lists })
      .map(array)
      .join('');
    const piece = `<Piece NumberOfPoints="15" NumberOfCells="2"><Points>${array(['p', POINTS.flat()])}</Points><Cells>${cells}</Cells></Piece>`;
    expectPrisms(
      await load({ 'a.vtu': `<!-- <a> --><VTKFile><UnstructuredGrid>${piece}</UnstructuredGrid></VTKFile>` }),
    );
  }
});

const node = (name, label, data, ...children) => ({
  name,
  label,
  children,
  data: Array.isArray(data) ? Int32Array.from(data) : data,
});
async function cgns(...zones) {
  return load({ 'a.cgns': writeCgnsTree(await loadHdf5('a'), [node('Base', 'CGNSBase_t', [3, 3], ...zones)]) });
}
const zone = (name, size, type, points, ...children) => {
  const axes = [...'XYZ'].map((axis, d) =>
    node(
      `Coordinate${axis}`,
      'DataArray_t',
      Float64Array.from(points, (point) => point[d]),
    ),
  );
  return node(
    name,
    'Zone_t',
    size,
    node('ZoneType', 'ZoneType_t', type),
    node('GridCoordinates', 'GridCoordinates_t', undefined, ...axes),
    ...children,
  );
};
const section = (name, type, range, list, ...more) =>
  node(
    name,
    'Elements_t',
    [type, 0],
    node('ElementRange', 'IndexRange_t', range),
    node('ElementConnectivity', 'DataArray_t', list),
    ...more,
  );
const conditions = (...list) =>
  node(
    'ZoneBC',
    'ZoneBC_t',
    undefined,
    ...list.map(([name, location, kind, indices]) =>
      node(
        name,
        'BC_t',
        'BCWall',
        node('GridLocation', 'GridLocation_t', location),
        node(kind, kind === 'PointList' ? 'IndexArray_t' : 'IndexRange_t', indices),
      ),
    ),
  );

test.each([false, true])('CGNS polyhedra are read, with offsets: %s', async (offsets) => {
  const listed = (name, type, first, rows) => {
    const starts = [0, ...rows.map((_, k) => rows.slice(0, k + 1).flat().length)];
    const more = offsets ? [node('ElementStartOffset', 'DataArray_t', starts)] : [];
    return section(
      name,
      type,
      [first, first + rows.length - 1],
      rows.flatMap((row) => (offsets ? row : [row.length, ...row])),
      ...more,
    );
  };
  const faces = [ring(0), ring(1), ring(2), ...walls(0), ...walls(1)].map((face) => face.map((n) => n + 1));
  const cells = [
    [-1, 2, 4, 5, 6, 7, 8],
    [-2, 3, 9, 10, 11, 12, 13],
  ];
  const named = conditions(['ends', 'FaceCenter', 'PointList', [1, 3]], ['walls', 'FaceCenter', 'PointRange', [4, 13]]);
  const read = await cgns(
    zone('z', [15, 2, 0], 'Unstructured', POINTS, listed('faces', 22, 1, faces), listed('cells', 23, 14, cells), named),
  );
  expectPrisms(read);
  expect(faceCounts(read.mesh)).toEqual({ ends: 10, walls: 10 });
});

const cube = (x) => [0, 1, 2, 3, 4, 5, 6, 7].map((n) => [x + (n & 1), (n >> 1) & 1, (n >> 2) * (1 + x + (n & 1))]);

test('CGNS zones are joined, and conditions may list nodes', async () => {
  const hexahedron = section('cells', 20, [1, 1], [17, 1, 2, 4, 3, 5, 6, 8, 7]);
  const floor = conditions(['floor', 'Vertex', 'PointRange', [1, 4]]);
  const { mesh } = await cgns(
    ...[0, 1].map((x) => zone(`z${x}`, [8, 1, 0], 'Unstructured', cube(x), hexahedron, floor)),
  );
  expect([mesh.coordinates.length, faceCounts(mesh), volumeOf(mesh)]).toEqual([
    36,
    { floor: 2, unnamed: 8 },
    expect.closeTo(4, 12),
  ]);
});

test('structured CGNS zones take ranges of points or of faces', async () => {
  const named = conditions(
    ['floor', 'Vertex', 'PointRange', [2, 2, 1, 1, 1, 1]],
    ['roof', 'KFaceCenter', 'PointRange', [1, 1, 2, 1, 1, 2]],
  );
  const points = (x) => cube(x).map(([px, py, pz]) => [px, py * (1 + pz), pz]);
  const { mesh } = await cgns(
    ...[0, 1].map((x) => zone(`z${x}`, [2, 2, 2, 1, 1, 1, 0, 0, 0], 'Structured', points(x), named)),
  );
  expect([mesh.faces.shapes.length, faceCounts(mesh)]).toEqual([10, expect.objectContaining({ floor: 2, roof: 2 })]);
});

test('a CGNS zone that claims more than it has is refused, and so is ADF', async () => {
  const huge = zone('z', Float64Array.of(1e12, 1, 0), 'Unstructured', cube(0));
  await expect(cgns(huge)).rejects.toThrow(/"z": the coordinates are not those of 1000000000000 points/);
  await expect(load({ 'a.cgns': '@(#)ADF Database Version A02011>' })).rejects.toThrow(/ADF.*cgnsconvert -h/);
});
