import type { Ranks } from '../linear/ranks.js';
import type { Host } from './host.js';
import { solveCase } from './run.js';
import { type RunControls, Session, type Store } from './session.js';
import { marchInParts, type Order } from './team.js';

/** With it, a rank takes its part in gathering what rank 0 writes. */
const NO_FILES: Store = { placeOf: (name) => name, read: () => undefined, open: () => {}, write: () => {} };

/** The life of every rank but the first: it does as it is told, until it is dismissed. */
export async function follow(
  ranks: Ranks,
  host: Host,
  controls: Pick<RunControls, 'signal' | 'restart'>,
): Promise<void> {
  for (;;) {
    const order = ranks.broadcast<Order | undefined>(() => undefined);
    if (!order) return;
    const session = new Session(host, { ...controls, store: NO_FILES });
    session.ranks = ranks;
    if ('key' in order) {
      session.key = order.key;
      await solveCase(session, order.bound);
    } else await marchInParts(session, order.bound, order.snapshot, order.limits);
    session.close();
  }
}

export function dismiss(ranks: Ranks): void {
  ranks.broadcast(() => undefined);
}
