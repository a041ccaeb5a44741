import { refuseOption } from '../../case/library/options.js';
import { isMap } from '../../case/parse.js';
import { keyAxis, planOf, tableAxis } from '../../case/sweep/points.js';
import type { AnySweep } from '../../case/sweep/result.js';
import type { SweepSettings } from './options.js';
import { runSweep } from './sweep.js';

/** The library's `sweep`, whose points come as objects. */
export function sweepFrom(given: unknown, settings: SweepSettings<unknown>): Promise<AnySweep> {
  const { input, vary = {}, points } = given as Record<string, unknown>;
  if (!isMap(vary)) refuseOption('vary', 'it is not a set of keys', 'Give one such as { "flow.alpha": "0:1:10" }');
  if (points !== undefined && !(Array.isArray(points) && points.length > 0))
    refuseOption('points', 'it is not a list of points', 'Give one such as [{ "flow.alpha": 2 }]');
  const axes = Object.entries(vary).map(([key, values]) => keyAxis(key, values, 'vary'));
  if (points) axes.unshift(tableAxis(points as unknown[], (index) => `points.${index}`));
  return runSweep(input, planOf(axes), settings);
}
