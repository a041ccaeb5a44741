/** Subdivision and coarsening as the library offers them, with their input checked. */
import { inputError } from '../errors.js';
import { type Field, type Mesh, nodeCount } from '../mesh/mesh.js';
import { type PeriodicPair, type Turn, tryPairing } from '../mesh/periodic.js';
import { tilesOf } from '../mesh/polyhedra/values.js';
import { assertValidMesh } from '../mesh/validate.js';
import { coarsenedLevels } from './coarsen/levels.js';
import { withShape } from './remesh.js';
import { Hierarchy } from './subdivide/hierarchy.js';

export interface NestingOptions {
  /** Boundaries that must go on matching node for node. `rotation` takes `boundary` onto `partner`; else they are a shift apart. */
  readonly periodic?: readonly { readonly boundary: string; readonly partner: string; readonly rotation?: Turn }[];
}

/** A mesh that remembers how it was refined. */
export interface Subdivision {
  readonly mesh: Mesh;
  /** The fields that `adapt` was given, on this mesh and with the same integrals. */
  readonly fields: readonly Field[];
  /**
   * The next subdivision; this one is unchanged. `mark` is asked about the two nodes of each edge. Above zero (or true)
   * splits the edge, and below zero lets it be undone.
   */
  adapt(mark: (a: number, b: number) => number | boolean, fields?: readonly Field[]): Subdivision;
}

function pairsOf(mesh: Mesh, { periodic = [] }: NestingOptions): PeriodicPair[] {
  return periodic.map(({ boundary, partner, rotation }, k) => {
    const refuse = (cause: string, remedy: string): never => {
      throw inputError('invalid-option', `periodic.${k}`, cause, remedy);
    };
    const [first, second] = [boundary, partner].map((name) =>
      mesh.boundaryNames.includes(name)
        ? mesh.boundaryNames.indexOf(name)
        : refuse(`the mesh has no boundary "${name}"`, `Give one of ${mesh.boundaryNames.join(', ')}`),
    );
    const pair = first === second ? 'they are one boundary' : tryPairing(mesh, first, second, rotation);
    if (typeof pair !== 'string') return pair;
    return refuse(
      `"${boundary}" and "${partner}" do not match: ${pair}`,
      'Mesh both alike, and give "rotation" if one is the other turned',
    );
  });
}

function checkField(mesh: Mesh, { name, location, components, values }: Field): void {
  const count = location === 'node' ? nodeCount(mesh) : mesh.cells.shapes.length;
  if (values.length === count * components) return;
  const cause = `it has ${values.length} numbers, but the mesh has ${count} ${location}s`;
  throw inputError('invalid-option', `field "${name}"`, cause, `Give ${components} for each`);
}

function subdivisionOf(hierarchy: Hierarchy, carried: readonly Field[]): Subdivision {
  const { mesh } = hierarchy;
  return {
    mesh,
    fields: carried,
    adapt(mark, fields = []) {
      for (const field of fields) checkField(mesh, field);
      const { ends } = hierarchy.edges();
      const next = hierarchy.adapt(
        new Int8Array(ends.length / 2).map((_, edge) => Math.sign(Number(mark(ends[2 * edge], ends[2 * edge + 1])))),
      );
      return subdivisionOf(
        next,
        fields.map((field) => ({
          ...field,
          values: next.transfer(hierarchy, field.values, field.components, field.location),
        })),
      );
    },
  };
}

/** The start of a subdivision of any valid mesh. New boundary nodes go on its true shape, or on a smooth one through it. */
export function subdivideMesh(given: Mesh, options: NestingOptions = {}): Subdivision {
  const mesh = tilesOf(given);
  assertValidMesh(mesh, 'the mesh');
  return subdivisionOf(Hierarchy.of(withShape(mesh), pairsOf(mesh, options)), []);
}

/** Ever coarser meshes of triangles or tetrahedra, each made of nodes of the one before. There may be none. */
export function coarsenMesh(given: Mesh, options: NestingOptions = {}): Mesh[] {
  const mesh = tilesOf(given);
  assertValidMesh(mesh, 'the mesh');
  return coarsenedLevels(mesh, { pairs: pairsOf(mesh, options) }).map((level) => level.mesh);
}
