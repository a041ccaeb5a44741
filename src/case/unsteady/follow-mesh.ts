/** Adaptation in a run in time: the mesh follows the waves. */
import type { Hierarchy } from '../../adapt/subdivide/hierarchy.js';
import { type Following, followFlow } from '../../adapt/transient/follow.js';
import { cellCount } from '../../mesh/mesh.js';
import { meshStates } from '../../post/states.js';
import { carriedMeans, carriedStates } from '../adaptation/carry.js';
import { isExplicit, type TimeSettings } from '../complete-time.js';
import { setFromMesh } from '../discretise.js';
import { unitsOf } from '../scale.js';
import type { Session } from '../session.js';
import { UnsteadyFlow } from './flow.js';
import { implicitStep } from './march.js';
import type { Clock, Timeline } from './timeline.js';

export class MeshFollower {
  /** `start` gives a flow on any mesh the state of time zero. */
  constructor(
    private readonly session: Session,
    private readonly start: (flow: UnsteadyFlow) => void,
  ) {}

  /** Called before each step, the first too. Gives the same flow, or the flow on a new mesh. */
  async follow(current: UnsteadyFlow, { clock }: Timeline): Promise<UnsteadyFlow> {
    const { meshes, time, lastStep } = clock;
    if (!meshes) return this.refineStart(current, clock);
    // The last step before the waves could leave their layers is the time to adapt.
    if (time === meshes.adaptedAt || time + lastStep <= meshes.dueAt) return current;
    const next = await this.adapted(current, clock);
    if (next === current) return current;
    await this.session.timed('adapt', () => carry(current, next));
    return next;
  }

  /** Each mesh takes the initial state afresh, so that its jumps are as sharp as the finest level allows. */
  private async refineStart(first: UnsteadyFlow, clock: Clock): Promise<UnsteadyFlow> {
    let current = first;
    for (let pass = 0; pass <= (first.bound.setup.adapt as Following).levels; pass++) {
      const next = await this.adapted(current, clock);
      if (next === current) break;
      await this.session.timed('adapt', () => this.start(next));
      current = next;
    }
    return current;
  }

  /** The flow on the next mesh, with no state yet. Of several ranks, the first makes the mesh. */
  private async adapted(current: UnsteadyFlow, clock: Clock): Promise<UnsteadyFlow> {
    const { session } = this;
    const { flow, bound, waves } = current;
    const { setup } = bound;
    const settings = setup.adapt as Following;
    const { sound, gamma } = unitsOf(setup);
    let { hierarchy } = bound;
    const { interval, capped, changed, cells } = await session.timed('remesh', () => {
      const states = meshStates(flow);
      return session.ranks.broadcast(() => {
        const step = isExplicit(setup.time as TimeSettings) ? clock.lastStep : implicitStep(current);
        const { hierarchy: next, ...found } = followFlow(
          hierarchy as Hierarchy,
          { states, width: flow.state.width, location: flow.graph.location, gamma },
          settings,
          { elapsed: clock.time * sound, least: step * sound },
        );
        hierarchy = next;
        return { ...found, changed: next !== bound.hierarchy, cells: cellCount(next.mesh) };
      });
    });
    const before = clock.steps > 0 ? clock.meshes : undefined;
    clock.meshes = {
      adaptedAt: clock.time,
      dueAt: clock.time + interval / sound,
      adaptations: before ? before.adaptations + Number(changed) : 0,
      peakCells: Math.max(before?.peakCells ?? 0, cells),
      cappedAt: before?.cappedAt ?? (capped ? clock.time : undefined),
    };
    if (!changed) return current;
    // Its arrays stay readable.
    session.release(flow.backend);
    const solving = session.milliseconds.solve;
    const next = await UnsteadyFlow.on(session, setup, (hierarchy ?? bound).mesh, waves, hierarchy);
    // Setting up on a new mesh is a cost of adapting.
    session.milliseconds.adapt += session.milliseconds.solve - solving;
    session.milliseconds.solve = solving;
    return next;
  }
}

/** A scheme that looks back over earlier steps begins anew, with starting steps that keep its order. */
function carry(from: UnsteadyFlow, to: UnsteadyFlow): void {
  const { flow, integral } = to;
  const { width, values } = flow.state;
  setFromMesh(flow, values, width, carriedStates(from, to).states);
  if (from.integral && integral) setFromMesh(flow, integral.values, width, carriedMeans(from, to, from.integral));
  to.integrator.resume();
}

export function meshCautions({ bound: { setup } }: UnsteadyFlow, { clock: { meshes } }: Timeline): string[] {
  if (meshes?.cappedAt === undefined) return [];
  const { levels, maxNodes } = setup.adapt as Following;
  return [
    `at ${meshes.cappedAt.toPrecision(4)} s, and perhaps later, adapt.maxNodes (${maxNodes}) left no room for all ${levels} levels`,
  ];
}
