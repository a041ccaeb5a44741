import { inputError } from '../../errors.js';
import { cornersOf, type Mesh, nodeCount } from '../../mesh/mesh.js';
import { fitSurface } from '../../mesh/surface/fit.js';
import { expectedNodes } from '../budget.js';
import { assertMetric, expMetric, logMetric, type Metric } from '../metric.js';
import { facesOf } from '../outline.js';
import type { RemeshOptions } from '../remesh.js';
import { blendToKept } from './blend.js';
import { checkUncrossed } from './crossings.js';
import { Opened } from './open.js';
import { Schedule } from './schedule.js';
import { withTetrahedra } from './tetrahedra.js';

const MAX_NODES = 1e7;

/** Adds, for a new node at the centre of each of some cells, the log-Euclidean mean of the cell's corners. */
function withCentres(mesh: Mesh, metric: Metric, cells: readonly number[]): Metric {
  if (cells.length === 0) return metric;
  const logarithms = logMetric(3, metric);
  const means = new Float64Array(6 * cells.length);
  cells.forEach((cell, k) => {
    const corners = cornersOf(mesh.cells, cell);
    for (const node of corners)
      for (let c = 0; c < 6; c++) means[6 * k + c] += logarithms[6 * node + c] / corners.length;
  });
  const longer = new Float64Array(metric.length + means.length);
  longer.set(metric);
  longer.set(expMetric(3, means), metric.length);
  return longer;
}

/**
 * A mesh of tetrahedra whose edges have about unit length in a metric given at the nodes of a valid 3D mesh. It is
 * reached from that mesh by splits, collapses, swaps and moves, each of which leaves a valid mesh on the true surface.
 * Without `resizing`, there are only swaps and moves.
 */
export function remeshVolume(given: Mesh, metric: Metric, options: RemeshOptions = {}, resizing = true): Mesh {
  assertMetric(given, metric);
  const cells = given.cells.shapes.length;
  const { frozen = new Uint8Array(cells), fixedBoundaries = [] } = options;
  if (frozen.length !== cells) {
    const cause = `it has ${frozen.length} entries for ${cells} cells`;
    throw inputError('invalid-option', 'frozen', cause, 'Give one for each cell');
  }
  const fixed = facesOf(given, fixedBoundaries);
  const stock = withTetrahedra({ mesh: fitSurface(given), frozen: frozen.map((mark) => Number(mark > 0)), fixed });
  const blended = blendToKept(stock, withCentres(given, metric, stock.centred));
  const expected = expectedNodes(stock.mesh, blended);
  if (expected > MAX_NODES) {
    const cause = `it asks for about ${expected.toPrecision(2)} nodes`;
    throw inputError(
      'invalid-option',
      'metric',
      cause,
      'Give larger sizes: each eigenvalue is one over a size squared',
    );
  }
  const opened = new Opened(stock, blended);
  const schedule = new Schedule(opened.work, 2 * nodeCount(stock.mesh) + 4 * expected, opened.kept);
  const isClear = resizing ? schedule.run() : schedule.reshape();
  const mesh = opened.close();
  if (!isClear) checkUncrossed(mesh, given);
  return mesh;
}
