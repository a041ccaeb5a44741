/** CGNS's tree of nodes, as HDF5 stores it. The HDF5 library works in a file system of its own, in memory. */
import type { Dataset, Group } from 'h5wasm';
import { inputError, ShockmeshError } from '../errors.js';
import type { Source } from './context.js';
import { importHdf5 } from './hdf5.js';
import { checkLimit, checkUnpacked } from './limits.js';
import { decodeText, excerpt, singleLine } from './text.js';

export type Hdf5 = typeof import('h5wasm');

export async function loadHdf5(place: string): Promise<Hdf5> {
  try {
    const hdf5 = await importHdf5();
    (await hdf5.ready).activate_throwing_error_handler();
    return hdf5;
  } catch {
    throw inputError(
      'backend-unavailable',
      place,
      'CGNS needs the optional package h5wasm, which did not load',
      'Run "npm install h5wasm"',
    );
  }
}

const PATH = '/mesh.cgns';

/** A node of a file that is open. Nothing is read until it is asked for, so the depth of the tree does not matter. */
export interface CgnsNode {
  readonly name: string;
  readonly label: string;
  /** The children that have this label, or this name. */
  all(labelOrName: string): CgnsNode[];
  numbers(): Int32Array | Float64Array;
  text(): string;
}

function openNode(root: Group, { bytes, place }: Source): CgnsNode {
  let decoded = 0;
  let visited = 0;
  const guarded = <T>(job: () => T): T => {
    try {
      return job();
    } catch (error) {
      throw error instanceof ShockmeshError ? error : damaged(place);
    }
  };
  const wrap = (group: Group, name: string): CgnsNode => {
    checkLimit(++visited, 'tags or groups', place);
    const attribute = (key: string): string => String(group.get_attribute(key, true));
    if (attribute('type') === 'LK') {
      throw inputError(
        'invalid-file',
        place,
        `${excerpt(name)} is a link, and links are not followed`,
        'Copy their data in, with "cgnsconvert -h -f -l"',
      );
    }
    let children: CgnsNode[] | undefined;
    const listChildren = (): CgnsNode[] =>
      group.keys().flatMap((key) => {
        const child = key.startsWith(' ') ? undefined : group.get(key);
        return child && 'keys' in child ? wrap(child, singleLine(key).trim()) : [];
      });
    const all = (wanted: string): CgnsNode[] => {
      children ??= guarded(listChildren);
      return children.filter((child) => (wanted.endsWith('_t') ? child.label : child.name) === wanted);
    };
    const readNumbers = (): Int32Array | Float64Array => {
      if (attribute('type') === 'MT') return new Int32Array(0);
      const data = group.get(' data') as Dataset;
      const { shape, size } = data.metadata;
      decoded += (shape ?? []).reduce((total, length) => total * length, size);
      checkUnpacked(decoded, bytes.length, place);
      const { value } = data;
      if (value instanceof Int32Array || value instanceof Float64Array) return value;
      if (!ArrayBuffer.isView(value)) throw damaged(place);
      return Float64Array.from(value as ArrayLike<number | bigint>, Number);
    };
    const numbers = (): Int32Array | Float64Array => guarded(readNumbers);
    const text = (): string => singleLine(decodeText(Uint8Array.from(numbers().subarray(0, 256)))).trim();
    return { name, label: attribute('label'), all, numbers, text };
  };
  return guarded(() => wrap(root, ''));
}

function damaged(place: string): ShockmeshError {
  return inputError(
    'invalid-file',
    place,
    'the file is truncated or damaged, or is not CGNS in HDF5',
    'Copy or export the whole file again',
  );
}

/** Runs `job` on the root of a file, and then closes it. */
export function withCgnsTree<T>(hdf5: Hdf5, source: Source, job: (root: CgnsNode) => T): T {
  hdf5.FS?.writeFile(PATH, source.bytes);
  let file: InstanceType<Hdf5['File']>;
  try {
    file = new hdf5.File(PATH, 'r');
  } catch {
    hdf5.FS?.unlink(PATH);
    throw damaged(source.place);
  }
  try {
    return job(openNode(file, source));
  } finally {
    try {
      file.close();
    } catch {
      // A damaged file may fail to close too; the first fault is the one to report.
    }
    hdf5.FS?.unlink(PATH);
  }
}

export interface NewNode {
  readonly name: string;
  readonly label: string;
  readonly data?: string | Int32Array | Float32Array | Float64Array;
  /** As HDF5 gives it: the slowest index first. */
  readonly shape?: number[];
  readonly children?: readonly NewNode[];
}

const characters = (text: string): Int8Array => Int8Array.from(new TextEncoder().encode(text));

function describe(group: Group, name: string, label: string, type: string): void {
  group.create_attribute('name', name, [], 'A33');
  group.create_attribute('label', label, [], 'A33');
  group.create_attribute('type', type, [], 'A3');
}

function addNode(parent: Group, { name, label, data, shape, children = [] }: NewNode): void {
  // The CGNS library lists children in the order of their creation.
  const group = parent.create_group(name, true);
  const kind = typeof data === 'string' ? 'C1' : data instanceof Int32Array ? 'I4' : `R${data?.BYTES_PER_ELEMENT}`;
  describe(group, name, label, data === undefined ? 'MT' : kind);
  group.create_attribute('flags', Int32Array.of(1));
  if (data !== undefined)
    group.create_dataset({ name: ' data', data: typeof data === 'string' ? characters(data) : data, shape });
  for (const child of children) addNode(group, child);
}

export function writeCgnsTree(hdf5: Hdf5, nodes: readonly NewNode[]): Uint8Array {
  const file = new hdf5.File(PATH, 'w', { track_order: true, libver: ['v108', 'v108'] });
  try {
    describe(file, 'HDF5 MotherNode', 'Root Node of HDF5 File', 'MT');
    file.create_dataset({ name: ' format', data: characters('IEEE_LITTLE_32\0') });
    file.create_dataset({ name: ' hdf5version', data: characters('HDF5 Version 1.8'.padEnd(33, '\0')) });
    for (const node of nodes) addNode(file, node);
  } finally {
    file.close();
  }
  const bytes = hdf5.FS?.readFile(PATH) as Uint8Array;
  hdf5.FS?.unlink(PATH);
  return bytes;
}
