import { inputError } from '../../errors.js';
import type { Mesh, Shell } from '../../mesh/mesh.js';
import { generateSchema } from '../settings.js';
import { checkedOptions } from '../surface/settings.js';
import { fillShell } from '../tetra/fill.js';
import type { FillSettings } from '../tetra/settings.js';
import { checkTriangles } from '../tetra/shell-check.js';
import { raiseLayers } from './raise.js';

export interface LayerSettings extends FillSettings {
  /** The boundaries that layers rise from. */
  readonly walls: readonly string[];
  /** The thickness of the first layer. */
  readonly firstSpacing: number;
  /** The ratio of successive thicknesses. */
  readonly layerGrowth?: number;
}

const spacingSchema = generateSchema.pick({ firstSpacing: true, layerGrowth: true }).required({ firstSpacing: true });

/** A first layer thinner than this share of the largest coordinate on the walls is lost in rounding. */
const THINNEST = 1e-12;

function largestCoordinate(
  { coordinates, faces, faceBoundary, boundaryNames }: Shell,
  walls: readonly string[],
): number {
  const isWall = boundaryNames.map((name) => walls.includes(name));
  return faces.nodes.reduce((most, node, k) => {
    if (!isWall[faceBoundary[Math.floor(k / 3)]]) return most;
    return Math.max(most, ...coordinates.subarray(3 * node, 3 * node + 3).map(Math.abs));
  }, 0);
}

/**
 * Fills a closed shell of triangles with layers of prisms on its walls, and with tetrahedra beyond them. The walls'
 * faces stay as they are. Flat boundaries that the walls stand on get new faces.
 */
export function fillWithLayers(
  shell: Shell,
  { walls, firstSpacing, layerGrowth, ...fill }: LayerSettings,
  fillCore = (core: Shell): Mesh => fillShell(core, fill),
): Mesh {
  checkedOptions(spacingSchema, { firstSpacing, layerGrowth });
  checkTriangles(shell);
  if (firstSpacing < THINNEST * largestCoordinate(shell, walls)) {
    const cause = `a first spacing of ${firstSpacing.toPrecision(2)} is lost in the rounding of the coordinates`;
    throw inputError('invalid-option', 'firstSpacing', cause, 'Raise it, or check the Reynolds number');
  }
  const { core, join } = raiseLayers(shell, walls, firstSpacing, layerGrowth ?? 1.2);
  return join(fillCore(core));
}
