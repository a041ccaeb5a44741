/** The means and frequencies of a run in time, and remarks on how far to trust them. */
import type { Notify } from '../../errors.js';
import { OUTPUTS } from '../../post/forces.js';
import { type Probe, probeAt } from '../../post/probes.js';
import { momentsOf, oscillationOf, type Signal } from '../../post/signal.js';
import type { BoundCase } from '../bind.js';
import type { Measures } from '../result.js';
import { unitsOf } from '../scale.js';
import type { UnsteadyFlow } from './flow.js';
import { probeColumn } from './march.js';
import type { Timeline } from './timeline.js';

/** Swings below these are noise: of a force coefficient, and of pressure over the free stream's. */
const LEAST_SWING = { force: 1e-5, pressure: 1e-8 };
/** An amplitude that changes by more than this share has not settled. */
const SETTLED = 0.05;
/** With fewer steps to a period, a second-order scheme's frequency is off by a per cent. */
const FEWEST_STEPS = 30;

const windowStart = ({ setup }: BoundCase, { clock }: Timeline): number => setup.output.averageFrom ?? clock.time / 2;

/** Of the forces on a body in a stream, or wherever averages are asked for. */
export function measuresOf(bound: BoundCase, timeline: Timeline, notify: Notify): Measures | undefined {
  const { setup, boundaries } = bound;
  const { mach, sound } = unitsOf(setup);
  if (!boundaries.some(({ type }) => type === 'wall') || (mach === 0 && setup.output.averageFrom === undefined))
    return undefined;
  const { time, lastStep } = timeline.clock;
  const start = windowStart(bound, timeline);
  const lift = oscillationOf(timeline.signal('cl'), start, LEAST_SWING.force);
  // Part of a period would bias the means.
  const from = lift ? time - Math.floor((time - start) * lift.frequency) / lift.frequency : start;
  const moments = OUTPUTS.flatMap((name) => {
    const { mean, rms } = momentsOf(timeline.signal(name), from);
    return [
      [`${name}Mean`, mean],
      [`${name}Rms`, rms],
    ];
  });
  if (!lift) return Object.fromEntries(moments);
  const { frequency, growth } = lift;
  if (Math.abs(growth - 1) > SETTLED) {
    notify(
      `the lift's amplitude changed by a factor of ${growth.toPrecision(3)} after ${start.toPrecision(4)} s, so its frequency ` +
        'and the means have not settled; raise time.end or output.averageFrom',
    );
  }
  if (frequency * lastStep * FEWEST_STEPS > 1)
    notify(
      `a period of the lift has only ${Math.round(1 / (frequency * lastStep))} steps; shorten time.step to check its frequency`,
    );
  const strouhal = (frequency * setup.reference.length) / (mach * sound);
  return { ...(mach > 0 && { strouhal }), frequency, ...Object.fromEntries(moments) };
}

/** The probes at the end, with their means if those are asked for, and the frequency of any pressure that oscillates. */
export function probesOf({ bound, flow, probes }: UnsteadyFlow, timeline: Timeline, finished: boolean): Probe[] {
  const { output } = bound.setup;
  const units = unitsOf(bound.setup);
  const size = flow.problem.freeStream.length;
  const start = windowStart(bound, timeline);
  const states = probes.read();
  return output.probes.map((at, k) => {
    const probeOf = (values: Float64Array, row: number): Probe => probeAt(at, new Map([[row, 1]]), values, size, units);
    if (!finished) return probeOf(states, k);
    const signals: Signal[] = flow.problem.freeStream.map((_, variable) => timeline.signal(probeColumn(at, variable)));
    const means = Float64Array.from(signals, (signal) => momentsOf(signal, start).mean);
    const { density, velocity, pressure } = probeOf(means, 0);
    const frequency = oscillationOf(signals[size - 1], start, LEAST_SWING.pressure)?.frequency;
    const hasMean = output.averageFrom !== undefined && Number.isFinite(density);
    return {
      ...probeOf(states, k),
      ...(hasMean && { mean: { density, velocity, pressure } }),
      ...(frequency && { frequency }),
    };
  });
}

/** Once its steps have their length, a run says so if it needs more than these. */
const MANY_STEPS = 1e6;

export function lengthCaution({ clock: { time, steps, lastStep } }: Timeline, end: number): string[] {
  const needed = (end - time) / lastStep;
  if (steps !== 10 || needed < MANY_STEPS) return [];
  return [
    `steps of ${lastStep.toPrecision(2)} s need about ${needed.toPrecision(2)} more to reach time.end; ` +
      'check that it is in seconds, or give time.method bdf2 with a longer time.step',
  ];
}

/** What befell the steps. */
export function stepCautions({ clock: { cut, capped, guarded, steps, lastStep } }: Timeline): string[] {
  return [
    ...(capped > 0
      ? [
          `time.step was beyond the stable limit in ${capped} of ${steps} steps, which were shortened; the last took ${lastStep.toPrecision(3)} s`,
        ]
      : []),
    ...(cut > 0 ? [`${cut} of ${steps} steps failed at first, and were taken shorter`] : []),
    ...(guarded > 0
      ? [`in ${guarded} of ${steps} steps, some volumes were made first order to keep density and pressure positive`]
      : []),
  ];
}
