/** Adaptation with `generate.method: quad`: the metric sets the sizes of squares, and the mesher runs again. */
import type { Metric } from '../../adapt/metric.js';
import { Eigen } from '../../adapt/tensor.js';
import { wallLayerCells } from '../../adapt/walls.js';
import { type Plan, planMesh } from '../../generate/plan.js';
import { meshQuads } from '../../generate/quad/mesh-quads.js';
import { domainOf, resizer } from '../../generate/quad/resize.js';
import { generateSchema } from '../../generate/settings.js';
import { measureCells } from '../../mesh/measure.js';
import { cornersOf, type Mesh, nodeCount } from '../../mesh/mesh.js';
import { meshFlowOf } from '../load-mesh.js';
import type { Simulation } from '../simulation.js';
import type { AdaptSettings, Findings, MeshMaker, Method } from './method.js';
import { metricOf } from './next-mesh.js';

/** Meshes nearer in size than this would hide their error by agreeing. */
const LEAST_GROWTH = 1.3;
/** A mesh may miss its number of nodes by this share, and is made at most so many times. */
const MISS = 0.12;
const MOST_TRIES = 5;
/** Beyond this many nodes, wall layers thin with the rest of the mesh, or their error would never fall. */
const THINNING = 20000;
const MOST_SURFACE_POINTS = 20000;

/**
 * The base mesh of a cycle. With a budget it gains surface points as a power of the nodes, since squares cannot follow
 * a metric that is stretched along a wall, and would leave the wall's error behind.
 */
function planOf({ bound: { mesh, setup } }: Simulation, nodes: number, budgeted: boolean): Plan {
  const settings = generateSchema.parse(setup.generate);
  const planWith = (surfacePoints: number): Plan =>
    planMesh(domainOf(mesh, setup.geometry?.farfield), { ...settings, surfacePoints }, meshFlowOf(setup));
  const first = planWith(settings.surfacePoints);
  if (!budgeted) return first;
  const gain = Math.max(1, nodes / (meshQuads(first).xy.length / 2)) ** (first.layering ? 0.75 : 0.5);
  const plan = planWith(Math.min(MOST_SURFACE_POINTS, Math.round(gain * settings.surfacePoints)));
  if (!plan.layering || settings.layerGrowth !== undefined) return plan;
  const rate = plan.layering.rate * Math.min(1, Math.sqrt(THINNING / nodes));
  return { ...plan, layering: { ...plan.layering, rate } };
}

/** A square has the area that the metric asks for. In wall layers it has the metric's length, as they see to the rest. */
function squareSizes(mesh: Mesh, metric: Metric, layered: boolean): Float64Array {
  const inLayer = new Uint8Array(nodeCount(mesh));
  const flat = layered ? wallLayerCells(mesh, mesh.boundaryNames) : [];
  for (let cell = 0; cell < flat.length; cell++)
    if (flat[cell]) for (const node of cornersOf(mesh.cells, cell)) inLayer[node] = 1;
  const eigen = new Eigen(2);
  return Float64Array.from(inLayer, (isLayer, node) => {
    eigen.decompose(metric, 3 * node);
    const [across, along] = eigen.values;
    return isLayer ? along ** -0.5 : (across * along) ** -0.25;
  });
}

function expectedSquares(mesh: Mesh, sizes: Float64Array): number {
  return measureCells(mesh).volumes.reduce((sum, area, cell) => {
    const corners = cornersOf(mesh.cells, cell);
    return sum + (area / corners.length) * corners.reduce((own, node) => own + sizes[node] ** -2, 0);
  }, 0);
}

function planSquares(from: Simulation, adapt: AdaptSettings, { multipliers, budget }: Findings): MeshMaker {
  const { mesh } = from.bound;
  const { method, maxNodes = Infinity } = adapt;
  const nodes = Math.min(0.95 * maxNodes, Math.max(budget, LEAST_GROWTH * nodeCount(mesh)));
  // The simple sensors halve sizes, and so keep to no budget but the limit.
  const budgeted = method === 'goal' || method === 'hessian';
  const plan = planOf(from, nodes, budgeted);
  const layered = plan.layering !== undefined;
  const metric = metricOf(from, { ...adapt, maxAspectRatio: layered ? 1000 : 1 }, multipliers, nodes);
  const sizes = squareSizes(mesh, metric, layered);
  return () => {
    const meshAt = resizer(plan, mesh, sizes);
    let scale = budgeted ? Math.sqrt((1.5 * expectedSquares(mesh, sizes)) / nodes) : 1;
    let best: Mesh | undefined;
    const missOf = (own?: Mesh): number => (own ? Math.abs(Math.log(nodeCount(own) / nodes)) : Infinity);
    for (let attempt = 0; attempt < MOST_TRIES && missOf(best) > MISS; attempt++) {
      const next = meshAt(scale);
      const count = nodeCount(next);
      if (count <= maxNodes && !budgeted && attempt === 0) return { mesh: next };
      if (count <= maxNodes && missOf(next) < missOf(best)) best = next;
      // The geometry's own nodes do not scale, so the count answers more slowly than the square of the size.
      scale *= (count / (budgeted ? nodes : 0.95 * maxNodes)) ** 0.7;
    }
    return best && nodeCount(best) > nodeCount(mesh) ? { mesh: best } : `adapt.maxNodes (${maxNodes})`;
  };
}

export function remeshingSquares(adapt: AdaptSettings): Pick<Method, 'plan' | 'retry'> {
  return {
    plan: (from, findings) => planSquares(from, adapt, findings),
    retry: (from) => planSquares(from, { ...adapt, method: 'hessian' }, { multipliers: [], budget: 0 })(),
  };
}
