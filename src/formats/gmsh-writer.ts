import { identity } from '../linear/lists.js';
import { cornersOf, type Elements, type Field, type Mesh, nodeCount, nodePoint } from '../mesh/mesh.js';
import { isSurface, type Writing } from './context.js';
import { padToThree, splitComponents } from './fields.js';
import { straightTypes } from './gmsh-types.js';
import { byBoundary, cellsBehind, fitNames } from './groups.js';
import { Output } from './output.js';
import { putCorners, putPoint, type Sink, sinkFor } from './sinks.js';
import { singleLine } from './text.js';
import { findNearPoints } from './weld.js';

/** Gmsh has no escape for a double quote. */
const fitName = (name: string): string => singleLine(name).replaceAll('"', "'").trim();

/** Gmsh knows fields of 1, 3 and 9 components. Pairs are padded, and the others split into scalars. */
const asGmshFields = (field: Field): Field[] =>
  [1, 2, 3, 9].includes(field.components) ? [padToThree(field)] : splitComponents(field);

/** Elements of one shape in one entity. Entities and physical groups share numbers: the boundaries, then the cells. */
interface Block {
  readonly elements: Elements;
  readonly entity: number;
  readonly members: Int32Array;
}

function runsOfShape(elements: Elements, entity: number, members: Int32Array): Block[] {
  const blocks: Block[] = [];
  for (let start = 0, end = 1; end <= members.length; end++) {
    if (elements.shapes[members[end]] === elements.shapes[members[start]]) continue;
    blocks.push({ elements, entity, members: members.subarray(start, end) });
    start = end;
  }
  return blocks;
}

/** The lowest coordinates, then the highest. */
function boundsOf({ dimension, coordinates }: Mesh): number[] {
  return [Math.min, Math.max].flatMap((extreme) =>
    [0, 1, 2].map((axis) => {
      let bound = axis < dimension ? coordinates[axis] : 0;
      for (let k = axis; axis < dimension && k < coordinates.length; k += dimension)
        bound = extreme(bound, coordinates[k]);
      return bound;
    }),
  );
}

/** Each of the nodes `copies` that `transform` takes one of `sources` onto, with that node. */
function pairNodes(mesh: Mesh, copies: number[], sources: number[], transform: readonly number[]): number[][] {
  const xyz = new Float64Array(3 * (sources.length + copies.length));
  sources.forEach((node, k) => {
    const [x, y, z = 0] = nodePoint(mesh, node);
    for (let d = 0; d < 3; d++) {
      xyz[3 * k + d] =
        transform[4 * d] * x + transform[4 * d + 1] * y + transform[4 * d + 2] * z + transform[4 * d + 3];
    }
  });
  for (const [k, node] of copies.entries()) xyz.set(nodePoint(mesh, node), 3 * (sources.length + k));
  const size = xyz.reduce((largest, x) => Math.max(largest, Math.abs(x)), 0);
  const first = findNearPoints(xyz, new Float64Array(xyz.length / 3).fill(1e-9 * size)).subarray(sources.length);
  return copies.flatMap((node, k) => (first[k] < sources.length ? [[node, sources[first[k]]]] : []));
}

class GmshWriter {
  private readonly out = new Output();
  private readonly writing: Writing;
  private readonly mesh: Mesh;
  private readonly sink: Sink;
  private readonly binary: boolean;
  private readonly old: boolean;
  private readonly boundaries: Int32Array[];
  private readonly blocks: Block[];
  private readonly entities: number;

  constructor(writing: Writing) {
    const { mesh } = writing;
    this.writing = writing;
    this.mesh = mesh;
    this.binary = writing.encoding === 'binary';
    this.old = writing.gmshVersion === '2.2';
    this.sink = sinkFor(this.out, this.binary ? { littleEndian: true, sizeBytes: this.old ? 4 : 8 } : undefined);
    this.boundaries = byBoundary(mesh);
    this.entities = this.boundaries.length + Number(!isSurface(mesh));
    this.blocks = [
      ...runsOfShape(mesh.cells, this.entities, identity(mesh.cells.shapes.length)),
      ...this.boundaries.flatMap((faces, b) => runsOfShape(mesh.faces, b + 1, faces)),
    ];
  }

  write(): Uint8Array {
    const { out, writing } = this;
    this.section('MeshFormat', this.binary, () => {
      out.line(`${writing.gmshVersion} ${Number(this.binary)} 8`);
      if (this.binary) this.sink.int(1);
    });
    this.section('PhysicalNames', false, () => this.writeNames());
    if (!this.old) this.section('Entities', this.binary, () => this.writeEntities());
    this.section('Nodes', this.binary, () => this.writeNodes());
    this.section('Elements', this.binary, () => this.writeElements());
    this.writeLinks();
    const fields = writing.fields.flatMap(asGmshFields);
    const names = fitNames(
      fields.map(({ name }) => name),
      fitName,
      writing.notify,
    );
    fields.forEach((field, k) => {
      this.section(field.location === 'node' ? 'NodeData' : 'ElementData', this.binary, () =>
        this.writeField(field, names[k]),
      );
    });
    return out.finish();
  }

  private section(name: string, binary: boolean, body: () => void): void {
    this.out.line(`$${name}`);
    body();
    this.out.line(`${binary ? '\n' : ''}$End${name}`);
  }

  private row(ints: readonly number[], sizes: readonly number[], sink = this.sink): void {
    for (const value of ints) sink.int(value);
    for (const value of sizes) sink.size(value);
    sink.end();
  }

  private dimensionOf(entity: number): number {
    return this.mesh.dimension - Number(entity <= this.boundaries.length);
  }

  private writeNames(): void {
    const names = fitNames(this.mesh.boundaryNames, fitName, this.writing.notify);
    names.push(...fitNames(['fluid'], fitName, () => {}, names));
    this.out.line(`${this.entities}`);
    for (let tag = 1; tag <= this.entities; tag++) this.out.line(`${this.dimensionOf(tag)} ${tag} "${names[tag - 1]}"`);
  }

  private writeEntities(): void {
    const { sink } = this;
    const counts = [0, 0, 0, 0];
    for (let tag = 1; tag <= this.entities; tag++) counts[this.dimensionOf(tag)]++;
    this.row([], counts);
    const bounds = boundsOf(this.mesh);
    for (let tag = 1; tag <= this.entities; tag++) {
      sink.int(tag);
      for (const bound of bounds) sink.real(bound);
      sink.size(1);
      this.row([tag], [0]);
    }
  }

  private writeNodes(): void {
    const { sink, mesh, entities } = this;
    const count = nodeCount(mesh);
    if (this.old) this.out.line(`${count}`);
    else {
      this.row([], [1, count, 1, count]);
      this.row([this.dimensionOf(entities), entities, 0], [count]);
      for (let node = 1; node <= count; node++) this.row([], [node]);
    }
    for (let node = 0; node < count; node++) {
      if (this.old) sink.int(node + 1);
      putPoint(sink, mesh, node);
      sink.end();
    }
  }

  private writeElements(): void {
    const { sink, blocks, old, binary } = this;
    const total = this.mesh.cells.shapes.length + this.mesh.faces.shapes.length;
    if (old) this.out.line(`${total}`);
    else this.row([], [blocks.length, total, 1, total]);
    let written = 0;
    for (const { elements, entity, members } of blocks) {
      const { type, order } = straightTypes[elements.shapes[members[0]]];
      if (!old) this.row([this.dimensionOf(entity), entity, type], [members.length]);
      else if (binary) this.row([type, members.length, 2], []);
      const tags = !old ? [] : binary ? [entity, entity] : [type, 2, entity, entity];
      for (const element of members) {
        sink.size(++written);
        for (const tag of tags) sink.int(tag);
        putCorners(sink.size, elements, element, order);
        sink.end();
      }
    }
  }

  private writeLinks(): void {
    const { mesh, out } = this;
    const nodesOf = (b: number): number[] => [
      ...new Set([...this.boundaries[b]].flatMap((face) => [...cornersOf(mesh.faces, face)])),
    ];
    const links = (mesh.periodic ?? []).flatMap(({ boundary, source, transform }) => {
      const [to, from] = [boundary, source].map((name) => mesh.boundaryNames.indexOf(name));
      const pairs = to < 0 || from < 0 ? [] : pairNodes(mesh, nodesOf(to), nodesOf(from), transform);
      if (pairs.length > 0) return { to, from, transform, pairs };
      this.writing.notify(`no nodes of "${boundary}" match "${source}", so their periodic link is left out`);
      return [];
    });
    if (links.length === 0) return;
    const sink = this.old ? sinkFor(out) : this.sink;
    this.section('Periodic', this.binary && !this.old, () => {
      this.row([], [links.length], sink);
      for (const { to, from, transform, pairs } of links) {
        this.row([mesh.dimension - 1, to + 1, from + 1], [], sink);
        if (this.old) out.text('Affine ');
        else sink.size(transform.length);
        for (const entry of transform) sink.real(entry);
        sink.end();
        this.row([], [pairs.length], sink);
        for (const [copy, source] of pairs) this.row([], [copy + 1, source + 1], sink);
      }
    });
  }

  private writeField({ location, components, values }: Field, name: string): void {
    const { sink, mesh } = this;
    // meshio wants a value for every element, so the boundary faces take those of their cells.
    const lists =
      location === 'node'
        ? [identity(nodeCount(mesh))]
        : this.blocks.map(({ elements, members }) => (elements === mesh.cells ? members : cellsBehind(mesh, members)));
    this.out.line(`1\n"${name}"\n1\n0\n3\n0\n${components}\n${lists.reduce((sum, rows) => sum + rows.length, 0)}`);
    let tag = 0;
    for (const rows of lists) {
      for (const row of rows) {
        sink.int(++tag);
        for (let c = 0; c < components; c++) sink.real(values[row * components + c]);
        sink.end();
      }
    }
  }
}

/** Writes Gmsh 4.1 or 2.2, as text or binary. Each boundary is a physical group. */
export function writeGmsh(writing: Writing): Uint8Array {
  return new GmshWriter(writing).write();
}
