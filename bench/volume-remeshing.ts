import { remeshVolume } from '../src/adapt/volume/remesh.js';
import { metricAtNodes, volumeFields } from '../test/adapt/volume-fields.js';
import { boxMesh } from '../test/support/meshes.js';
import { printTable } from './table.js';
import { medianInTurn, timed } from './timing.js';

const remeshed = (mesh, scale) => remeshVolume(mesh, metricAtNodes(mesh, volumeFields.linear, scale));

/** One cycle's remeshing, which doubles the nodes, to 100,000 and to a million tetrahedra of the linear cube. */
export function benchVolumeRemeshing({ quick, repeats = 2 }) {
  const scales = quick ? [3, 1.4] : [0.755, 0.35];
  let mesh = boxMesh({ dimension: 3, size: 4 });
  for (const scale of [3, 3]) mesh = remeshed(mesh, scale);
  const starts = scales.map((scale) => remeshed(mesh, scale * Math.cbrt(2)));
  const contenders = scales.map((scale, k) => () => timed(() => remeshed(starts[k], scale).cells.shapes.length));
  printTable(
    'Remeshing in 3D',
    medianInTurn(contenders, repeats).map(({ result: tetrahedra, seconds }, _, [first]) => ({
      tetrahedra,
      seconds,
      'per second': tetrahedra / seconds,
      'time over the first': seconds / first.seconds,
    })),
  );
}
