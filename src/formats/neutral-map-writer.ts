import { cornersOf } from '../mesh/mesh.js';
import { isSurface, type Writing } from './context.js';
import { findBlocks } from './find-blocks.js';
import { faceKey, fitNames } from './groups.js';
import { FACE_AXES, JOINED } from './neutral-map.js';
import { Output } from './output.js';
import { singleLine } from './text.js';

/** A side of a block, as a sheet of `nu` by `nv` faces. */
interface Sheet {
  /** The numbers of the block and of its face. */
  readonly label: string;
  readonly nu: number;
  readonly nv: number;
  /** Twice the node at a point of the sheet, plus one on the second plane of a 2D mesh. */
  at(u: number, v: number): number;
}

interface Spot {
  readonly sheet: Sheet;
  readonly u: number;
  readonly v: number;
}

const STEPS = [
  [0, 0],
  [1, 0],
  [0, 1],
  [1, 1],
];
const pointsOf = ({ sheet, u, v }: Spot): number[] => STEPS.map(([du, dv]) => sheet.at(u + du, v + dv));
const spotsOf = (sheet: Sheet): Spot[] =>
  Array.from({ length: sheet.nu * sheet.nv }, (_, k) => ({ sheet, u: k % sheet.nu, v: Math.floor(k / sheet.nu) }));

/** Faces with the same `kind` can share a row of the map, which `row` makes from their ranges. */
interface Entry {
  readonly kind: string;
  row?(own: string, u: number[], v: number[]): string;
}

const boundaryEntry = (name: string): Entry => ({ kind: `'${name}'`, row: (own) => `'${name}' ${own}` });

/** The entry of a face that meets another. The other's indices are a whole-number linear function of its own. */
function joinEntry(spot: Spot, other: Spot): Entry {
  const theirs = pointsOf(other);
  const [origin, alongU, alongV] = pointsOf(spot).map((point) => STEPS[theirs.indexOf(point)] ?? STEPS[0]);
  const map = (u: number, v: number): number[] =>
    [other.u, other.v].map(
      (base, c) =>
        base + origin[c] + (u - spot.u) * (alongU[c] - origin[c]) + (v - spot.v) * (alongV[c] - origin[c]) + 1,
    );
  const row: Entry['row'] = (own, u, v) => {
    const [start, end] = [0, 1].map((k) => map(u[k], v[k]));
    return `'one-to-one' ${own} ${other.sheet.label} ${start[0]} ${end[0]} ${start[1]} ${end[1]} ${alongU[0] === origin[0]}`;
  };
  return { kind: `${other.sheet.label} ${map(0, 0)} ${map(1, 0)} ${map(0, 1)}`, row };
}

/** Covers a sheet with rectangles of one kind each. */
function writeSheet(out: Output, { label, nu, nv }: Sheet, entries: (Entry | undefined)[]): void {
  for (let k = 0; k < entries.length; k++) {
    const entry = entries[k];
    if (!entry) continue;
    const [u, v] = [k % nu, Math.floor(k / nu)];
    let [width, height] = [1, 1];
    while (u + width < nu && entries[k + width]?.kind === entry.kind) width++;
    const rowAt = (j: number): (Entry | undefined)[] => entries.slice(k + j * nu, k + j * nu + width);
    while (v + height < nv && rowAt(height).every((next) => next?.kind === entry.kind)) height++;
    for (let j = 0; j < height; j++) entries.fill(undefined, k + j * nu, k + j * nu + width);
    const own = `${label} ${u + 1} ${u + width + 1} ${v + 1} ${v + height + 1}`;
    if (entry.row) out.line(entry.row(own, [u, u + width], [v, v + height]));
  }
}

/** A 2D grid is mapped as NASA's are: as two planes, with i across them. A surface has no map. */
export function writeNeutralMap({ mesh, place, notify }: Writing): Uint8Array {
  const out = new Output();
  if (isSurface(mesh)) {
    if (mesh.boundaryNames.some((name) => !/^block-\d+$/.test(name))) notify('a PLOT3D surface holds no names');
    return out.finish();
  }
  const flat = mesh.dimension === 2;
  const blocks = findBlocks(mesh, place);
  out.line(`# Blocks, then each block's number and sizes\n${blocks.length}\n`);
  const sheets = blocks.flatMap(({ size: own, nodes }, b) => {
    const size = flat ? [2, own[0], own[1]] : own;
    const stride = flat ? [0, 1, own[0]] : [1, own[0], own[0] * own[1]];
    out.line(`${b + 1} ${size.join(' ')}`);
    return (flat ? [1, 2, 5, 6] : [1, 2, 3, 4, 5, 6]).map((face): Sheet => {
      const [across, a, c] = FACE_AXES[(face - 1) >> 1];
      const first = face % 2 ? 0 : (size[across] - 1) * stride[across];
      const at: Sheet['at'] = (u, v) =>
        2 * nodes[first + u * stride[a] + v * stride[c]] + (flat ? (a === 0 ? u : v) : 0);
      return { label: `${b + 1} ${face}`, nu: size[a] - 1, nv: size[c] - 1, at };
    });
  });

  const fit = (name: string): string => singleLine(name).replaceAll("'", '_').trim().replace(JOINED, '_$&');
  const named = fitNames(mesh.boundaryNames, fit, notify).map(boundaryEntry);
  const boundaryAt = new Map(
    Array.from(mesh.faceBoundary, (b, face) => [faceKey(cornersOf(mesh.faces, face)), named[b]]),
  );
  const nodesAt = (spot: Spot): Set<number> => new Set(pointsOf(spot).map((point) => point >> 1));
  const spots = sheets.map(spotsOf);
  const lastAt = new Map(spots.flat().map((spot) => [faceKey(nodesAt(spot)), spot]));
  const entryOf = (spot: Spot): Entry => {
    if (nodesAt(spot).size < mesh.dimension) return boundaryEntry('collapsed');
    const key = faceKey(nodesAt(spot));
    const other = lastAt.get(key) ?? spot;
    return boundaryAt.get(key) ?? (other === spot ? { kind: 'listed from the other side' } : joinEntry(spot, other));
  };
  out.line('\n# Type B1 F1 S1 E1 S2 E2 B2 F2 S1 E1 S2 E2 Swap');
  for (const [k, sheet] of sheets.entries()) writeSheet(out, sheet, spots[k].map(entryOf));
  return out.finish();
}
