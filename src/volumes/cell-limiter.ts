/** `scheme.limiter: de-zeeuw`: one share of the gradient for each volume, which is frozen late in a steady march. */
import type { Field } from '../kernels/items.js';
import type { Stage } from '../kernels/stages.js';
import { type Lane, split, transposed } from '../kernels/sweep.js';
import { listOf } from '../linear/lists.js';
import { cornerShare, sharedGradient, shareInForce, widenedRange } from '../physics/cell-limiter.js';
import type { State } from '../physics/types.js';
import type { ArrangedGraph } from './arrange.js';
import { type Setting, Side } from './setting.js';

/** The offsets from each volume's centre to the first end of each of its faces, going round it. Those are its corners. */
function cornerOffsets({ faces, boundaryFaces, centres, sections, sources }: ArrangedGraph): number[][] {
  const corners = Array.from(sources, (): number[] => []);
  const add = (
    row: number,
    { areas, points }: { areas: Float64Array; points?: Float64Array },
    face: number,
    sign: number,
  ) => {
    const [x, y] = (points as Float64Array).subarray(2 * face, 2 * face + 2);
    // A revolved face's area has its radius as a factor, and on the axis is none.
    const half = (0.5 * sign) / (sections ? y || 1 : 1);
    corners[row].push(
      x + half * areas[2 * face + 1] - centres[2 * row],
      y - half * areas[2 * face] - centres[2 * row + 1],
    );
  };
  faces.left.forEach((left, face) => {
    add(left, faces, face, 1);
    add(faces.right[face], faces, face, -1);
  });
  for (const [face, row] of boundaryFaces.volume.entries()) add(row, boundaryFaces, face, 1);
  return corners;
}

export class CellLimiter {
  /** Each volume's share, as the last evaluation left it. */
  readonly shares: Field;
  /** Each volume's frozen share, or -1 before the freeze. */
  readonly frozen: Field;

  constructor(private readonly setting: Setting) {
    this.shares = setting.loops.field(1);
    this.frozen = setting.loops.field(1);
    this.frozen.values.fill(-1);
  }

  get isFrozen(): boolean {
    return this.frozen.values[0] >= 0;
  }

  freeze(): void {
    this.frozen.values.set(this.shares.values);
  }

  thaw(): void {
    this.frozen.values.fill(-1);
  }

  /** From the state and its gradients to the `limited` gradients. */
  stages(limited: Field, slack: State): Stage[] {
    const { setting, shares, frozen } = this;
    const { loops, images } = setting;
    const { volumes, graph } = loops;
    const { rows } = volumes;
    // Every volume takes as many neighbours and corners as the one with most. The rest are itself and its centre.
    const everyRow = [...graph.sources.keys()];
    const paths = everyRow.map((row) => listOf(graph.stencils, row));
    const longest = (lists: ArrayLike<number>[]): number =>
      lists.reduce((most, { length }) => Math.max(most, length), 0);
    const neighbours = Array.from({ length: longest(paths) }, (_, k) =>
      volumes.items.rows(everyRow.map((row) => paths[row][k] ?? row)),
    );
    const offsets = cornerOffsets(graph);
    const padded = new Float64Array(longest(offsets));
    const corners = volumes.tabulate((row) => {
      padded.fill(0).set(offsets[row]);
      return padded;
    });
    const find = volumes.stage((sweep) => {
      const { flow, flowGradient } = new Side(sweep, setting, rows);
      const range = neighbours.reduce(
        (so, others) => sweep.apply(widenedRange, so, new Side(sweep, setting, others).flow),
        { least: flow as readonly Lane[], most: flow as readonly Lane[] },
      );
      const share = split(sweep.load(corners), padded.length / 2).reduce<Lane | number>(
        (least, offset) => sweep.apply(cornerShare, least, flow, range, flowGradient, offset, slack),
        1,
      );
      sweep.store(shares, rows, [sweep.apply(shareInForce, share, sweep.gather(frozen, rows)[0])]);
    });
    const apply = volumes.stage((sweep) => {
      const { flowGradient } = new Side(sweep, setting, rows);
      sweep.store(
        limited,
        rows,
        transposed(sweep.apply(sharedGradient, flowGradient, sweep.gather(shares, rows)[0])).flat(),
      );
    });
    const nothing = () => () => {};
    return [
      { value: () => find.value(), tangent: nothing, adjoint: nothing },
      apply,
      ...graph.halo.spreading(limited),
      ...images.spread(limited, 'gradient'),
    ];
  }
}
