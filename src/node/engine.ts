/** Settings of V8 for a process that is ours. The library leaves its caller's alone. */
import { setFlagsFromString } from 'node:v8';

/** The data lie in typed arrays, and what is young is mostly boxed numbers. A larger space for those only costs memory. */
export function keepYoungSpaceSmall(): void {
  setFlagsFromString('--semi-space-growth-factor=1');
  setFlagsFromString('--no-parallel-scavenge');
}

/**
 * Node 20 has no compiler between its plainest and its best, and many loops end before the best is ready. With less to
 * do, it is ready sooner. Other versions may not know these settings.
 */
const isNode20 = process.versions.node.startsWith('20.');

export function tuneEngine(): void {
  if (!isNode20) return;
  // Node's own modules have bytecode only for the first settings, so those behind the output are loaded now.
  void process.stdout;
  keepYoungSpaceSmall();
  setFlagsFromString('--no-turbo-loop-peeling');
}

/** For a run whose JavaScript is only a set-up. A mesher's long loops would take a third longer. */
export function limitInlining(): void {
  if (isNode20) setFlagsFromString('--max-inlined-bytecode-size=100');
}
