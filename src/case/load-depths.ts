import type { Notify } from '../errors.js';
import { readDepthGrid } from '../formats/depth-grid.js';
import { generateBasinMesh } from '../generate/tritree/basin.js';
import type { Mesh } from '../mesh/mesh.js';
import type { Geometry } from './geometry-settings.js';
import type { Host } from './host.js';

/** Meshes the water over a grid of depths. */
export function meshDepths(
  { file, positive, ...settings }: NonNullable<Geometry['depths']>,
  growth: number | undefined,
  host: Host,
  notify: Notify,
): Mesh {
  const grid = readDepthGrid(host.readFile(file, 'geometry.depths.file'), file, { positive, onNotice: notify });
  return generateBasinMesh(grid, { ...settings, growth }, notify, file);
}
