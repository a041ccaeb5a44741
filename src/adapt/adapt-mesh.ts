import { inputError } from '../errors.js';
import { type Field, type Mesh, nodeCount } from '../mesh/mesh.js';
import { tilesOf } from '../mesh/polyhedra/values.js';
import { fitSurface } from '../mesh/surface/fit.js';
import { assertValidMesh } from '../mesh/validate.js';
import { metricForBudget } from './budget.js';
import { fitBoundary } from './fit-boundary.js';
import { gradate } from './gradation.js';
import {
  assertMetric,
  boundMetric,
  expMetric,
  impliedMetric,
  isotropicMetric,
  logMetric,
  type Metric,
  type SizeBounds,
} from './metric.js';
import { fieldHessians } from './multiscale.js';
import { remesh } from './remesh.js';
import { tensorWidth } from './tensor.js';
import { transferValues } from './transfer.js';
import { type WallLaw, wallLawMetric } from './wall-law.js';
import { curvatureMetric, wallLayerCells } from './walls.js';

export interface AdaptOptions extends SizeBounds {
  /** Per node, a tensor's upper triangle by rows, or a size. Give this, `field` or `wallLaw`. */
  readonly metric?: Float64Array;
  /** Values at the nodes or cells, whose interpolation error is to be least. */
  readonly field?: Field;
  /** Adds boundary layers to the mesh's own sizes, or to those of `metric` or `field`. */
  readonly wallLaw?: WallLaw;
  /** The number of nodes to aim for. By default a field gets as many as the mesh has, and a wall law as many as it needs. */
  readonly nodes?: number;
  /** The largest size ratio of neighbouring cells. By default 1.5 with a field; a metric is followed as it is. */
  readonly gradation?: number;
  /** Boundaries whose wall layers are kept as they are. */
  readonly freeze?: readonly string[];
}

/** The largest turn of a curved boundary, in degrees per edge, on a mesh that is made for a field. */
export const BOUNDARY_TURN = 12;

/** A field at the nodes: as it is, or the mean of the cells round each. */
export function atNodes(mesh: Mesh, field: Field): Field {
  const { location, components, values } = field;
  if (location === 'node') return field;
  const { offsets, nodes } = mesh.cells;
  const sums = new Float64Array(nodeCount(mesh) * components);
  const counts = new Float64Array(nodeCount(mesh));
  for (let cell = 0; cell + 1 < offsets.length; cell++) {
    for (let j = offsets[cell]; j < offsets[cell + 1]; j++) {
      counts[nodes[j]]++;
      for (let k = 0; k < components; k++) sums[nodes[j] * components + k] += values[cell * components + k];
    }
  }
  return { ...field, location: 'node', values: sums.map((sum, k) => sum / counts[Math.floor(k / components)]) };
}

/** A tensor per node from tensors or from sizes, checked. */
export function asMetric(mesh: Mesh, values: Float64Array, place: string): Metric {
  const sizes = values.length === nodeCount(mesh);
  if (sizes && !values.every((size) => size > 0))
    throw inputError('invalid-mesh', place, 'a size is not positive', 'Give sizes above zero');
  const metric = sizes ? isotropicMetric(mesh.dimension, values) : values;
  assertMetric(mesh, metric, place);
  return metric;
}

function metricOf(mesh: Mesh, { metric, field, nodes, gradation, ...bounds }: AdaptOptions): Metric {
  if (metric && !field) {
    const bounded = boundMetric(mesh.dimension, asMetric(mesh, metric, 'metric'), bounds);
    return gradation ? gradate(mesh, bounded, gradation) : bounded;
  }
  if (!field || metric)
    throw inputError(
      'invalid-option',
      'adapt',
      'it needs either a metric or a field',
      'Give one of the two, or a wall law',
    );
  const values = atNodes(mesh, field);
  if (values.values.length !== nodeCount(mesh) * field.components || !values.values.every(Number.isFinite)) {
    throw inputError(
      'invalid-mesh',
      `field "${field.name}"`,
      'it does not have finite values all over the mesh',
      'Give a field of this mesh',
    );
  }
  const floor = curvatureMetric(mesh, BOUNDARY_TURN, gradation);
  const budget = { maxAspectRatio: 100, ...bounds, nodes: nodes ?? nodeCount(mesh), growth: gradation, floor };
  return metricForBudget(mesh, fieldHessians(mesh, values), budget);
}

/** The wall law is measured anew on each of so many meshes, since the first is too coarse to show the walls' shape. */
const WALL_LAW_PASSES = 3;

function withWallLayers(start: Mesh, law: WallLaw, options: AdaptOptions): Mesh {
  if (options.freeze?.length)
    throw inputError('invalid-option', 'freeze', 'a wall law makes new layers', 'Give one of the two');
  const { dimension } = start;
  const own = options.metric || options.field ? options : { ...options, metric: impliedMetric(start) };
  const outer = logMetric(dimension, metricOf(start, own));
  let mesh = start;
  for (let pass = 0; pass < WALL_LAW_PASSES; pass++) {
    const carried = expMetric(dimension, pass ? transferValues(start, outer, tensorWidth(dimension), mesh) : outer);
    mesh = remesh(mesh, wallLawMetric(mesh, law, carried, options.nodes));
  }
  return mesh;
}

/**
 * A mesh of triangles or tetrahedra that follows a metric, or that suits a field or the law of the wall. Boundaries keep
 * their names, corners and curves.
 */
export function adaptMesh(given: Mesh, options: AdaptOptions): Mesh {
  const cells = tilesOf(given);
  assertValidMesh(cells, 'the mesh');
  const mesh = cells.dimension === 3 ? fitSurface(cells) : fitBoundary(cells);
  if (options.wallLaw) return withWallLayers(mesh, options.wallLaw, options);
  const frozen = options.freeze?.length ? wallLayerCells(mesh, options.freeze) : undefined;
  return remesh(mesh, metricOf(mesh, options), { frozen });
}
