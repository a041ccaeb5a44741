import { inputError } from '../errors.js';
import type { FileMesh } from './assemble.js';
import { product } from './blocks.js';
import { meshZones } from './cgns-elements.js';
import { type CgnsNode, type Hdf5, withCgnsTree } from './cgns-tree.js';
import { readConditions, readCoordinates, readSolutions, refuse, textOf } from './cgns-zone.js';
import type { Reading } from './context.js';
import { joinArrays, joinPieceFields } from './fields.js';
import { checkLimit } from './limits.js';
import { meshBlocks, type Patch } from './structured.js';
import { excerpt } from './text.js';

function readPatches(zone: CgnsNode, block: number, size: readonly number[], reading: Reading): Patch[] {
  return readConditions(zone).flatMap(({ name, node, location, range }) => {
    if (!range || location === 'CellCenter') {
      reading.notify(`the condition ${excerpt(name)} is no range of points or faces, and was left out`);
      return [];
    }
    const axes = range.length / 2;
    const [low, high] = [Math.min, Math.max].map((pick) =>
      [0, 1, 2].map((a) => (a < axes ? pick(range[a], range[a + axes]) - 1 : 0)),
    );
    if (location !== 'Vertex') {
      // A range of faces ends one point later, along the side.
      const named = 'IJK'.indexOf(location[0]);
      const across =
        named >= 0
          ? named
          : low.findIndex((at, a) => size[a] > 2 && at === high[a] && (at === 0 || at === size[a] - 1));
      for (let a = 0; a < axes; a++) if (a !== across) high[a]++;
    }
    if (!low.every((at, a) => Number.isInteger(at + high[a]) && at >= 0 && high[a] < size[a]))
      refuse(reading.place, node, 'the range goes beyond the zone');
    return { name, block, low, high };
  });
}

function meshStructuredZones(zones: readonly CgnsNode[], reading: Reading): FileMesh {
  const sizes = zones.map((zone) => {
    const given = zone.numbers();
    const size = [0, 1, 2].map((a) => (a < given.length / 3 ? given[a] : 1));
    return size.every((n) => Number.isInteger(n) && n > 0)
      ? size
      : refuse(reading.place, zone, `the zone's size is ${size.join(' by ')}`);
  });
  const xyz = joinArrays(zones.map((zone, z) => readCoordinates(zone, product(sizes[z]), reading.place)));
  const cellsOf = (size: number[]): number => product(size.map((n) => Math.max(n - 1, 1)));
  const solutions = zones.map((zone, z) => readSolutions(zone, product(sizes[z]), cellsOf(sizes[z]), reading));
  const patches = zones.flatMap((zone, z) => readPatches(zone, z, sizes[z], reading));
  return meshBlocks({ sizes, xyz, patches, fields: joinPieceFields(solutions, reading.notify) }, reading);
}

/** Reads the first base of a CGNS file in HDF5 that has zones. */
export function readCgns(hdf5: Hdf5, reading: Reading): FileMesh {
  const { bytes, place } = reading;
  if (new TextDecoder().decode(bytes.subarray(4, 16)) === 'ADF Database') {
    const remedy = 'Convert it with "cgnsconvert -h old.cgns new.cgns" (from the CGNS tools; in Debian, cgns-convert)';
    throw inputError(
      'invalid-file',
      place,
      'this CGNS file is in the older ADF container, and only HDF5 is read',
      remedy,
    );
  }
  return withCgnsTree(hdf5, reading, (root) => {
    const [base, ...others] = root.all('CGNSBase_t').filter((node) => node.all('Zone_t').length > 0);
    if (!base) throw inputError('invalid-file', place, 'the file has no zones', 'Export the mesh again');
    if (others.length > 0) reading.notify(`of its ${others.length + 1} bases, only ${excerpt(base.name)} was read`);
    const zones = base.all('Zone_t');
    checkLimit(zones.length, 'blocks', place);
    const structured = zones.filter((zone) => textOf(zone, 'ZoneType_t') === 'Structured').length;
    if (structured === 0) return meshZones(zones, reading);
    if (structured === zones.length) return meshStructuredZones(zones, reading);
    return refuse(place, base, 'it has both structured and unstructured zones', 'Export all of them as unstructured');
  });
}
