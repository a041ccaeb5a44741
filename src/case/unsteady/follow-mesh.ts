import { refuseKey } from '../refuse.js';
import type { Session } from '../session.js';
import type { UnsteadyFlow } from './flow.js';
import type { Timeline } from './timeline.js';

/** Adapts the mesh of a run in time. */
export interface MeshFollower {
  /** Called before each step, the first too. Gives the same flow, or the flow on a new mesh once it has released the old back end. */
  follow(current: UnsteadyFlow, timeline: Timeline): Promise<UnsteadyFlow>;
}

export function followerOf(_session: Session, first: UnsteadyFlow): MeshFollower | undefined {
  if (first.bound.setup.adapt) refuseKey('adapt', 'it applies only to steady flow', 'Remove it, or "time"');
  return undefined;
}
