import { join } from 'node:path';
import { stringify } from 'yaml';
import { refuseOption } from '../../case/library/options.js';
import { answersOf, answerText, headlineNames, labelOf } from '../../case/sweep/outputs.js';
import { describeValues, fullKey, type Plan, planOf, valueText, variedAxis } from '../../case/sweep/points.js';
import type { AnyRun, AnySweep } from '../../case/sweep/result.js';
import { hasAnswer } from '../../case/sweep/result.js';
import { ShockmeshError } from '../../errors.js';
import { singleLine } from '../../formats/text.js';
import { isAnswer } from '../../solve/status.js';
import { isOnlyProcess } from '../mpi/launcher.js';
import type { SweepSettings } from '../sweep/options.js';
import { readPointsFile } from '../sweep/points-file.js';
import { runSweep } from '../sweep/sweep.js';
import { caseFromFile, withCase } from './case-input.js';
import type { RunFlags } from './run.js';

interface SweepFlags extends RunFlags, Pick<SweepSettings, 'jobs' | 'cold' | 'shard' | 'queue'> {
  readonly vary?: readonly string[];
  readonly points?: string;
}

/** The first signal ends the work in good order; a second one ends the process. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => controller.abort());
  return controller.signal;
}

export function runLine(run: AnyRun): string {
  const answers = answersOf(run);
  const numbers = headlineNames([answers]).map((name) => `${labelOf(name)} = ${answerText(answers, name)}`);
  if (!hasAnswer(run)) return `${run.status}${'message' in run ? `. ${singleLine(run.message ?? '')}` : ''}`;
  return `${numbers.join(', ')} (${run.start}, ${run.iterations} iterations, ${run.seconds.total.toFixed(2)} s)`;
}

function tableText({ keys, runs }: AnySweep): string {
  const answers = runs.map(answersOf);
  const names = headlineNames(answers);
  const rows = [
    [...keys, ...names.map(labelOf), 'status'],
    ...runs.map((run, k) => [
      ...keys.map((key) => singleLine(valueText(run.point[key]))),
      ...names.map((name) => answerText(answers[k], name)),
      run.status,
    ]),
  ];
  const widths = rows[0].map((_, column) => rows.reduce((most, row) => Math.max(most, row[column].length), 0));
  return rows
    .map((row) => row.map((cell, k) => (k < row.length - 1 ? cell.padStart(widths[k]) : cell)).join('  '))
    .join('\n');
}

function planFrom({ vary = [], points, set = [] }: SweepFlags): Plan {
  const plan = planOf([...(points === undefined ? [] : [readPointsFile(points)]), ...vary.map(variedAxis)]);
  for (const setting of set) {
    const key = fullKey(setting.split('=')[0]);
    if (plan.points.every((point) => key in point))
      refuseOption(`--set ${setting}`, 'that key is varied too', 'Remove one of the two');
  }
  return plan;
}

/** Gives the exit status. */
export async function sweepCommand(file: string, flags: SweepFlags): Promise<number> {
  if (!flags.shard && !isOnlyProcess('sweep', 'Start it without mpirun, or give each rank a --shard')) return 0;
  const { out, quiet, json, dryRun, queue } = flags;
  const say = (line: string): void => void (quiet || process.stderr.write(`${line}\n`));
  const input = caseFromFile(file);
  const plan = planFrom(flags);
  for (const text of input.notices) say(`Note: ${text}`);
  if (queue !== undefined && (flags.threads || flags.jobs)) say('Note: each worker has its own --threads and --jobs');
  if (plan.keys.includes('mesh') && Object(input.content).reference?.area === 0)
    say("Note: the reference area is the projected area of the case's own mesh, at every point");
  const settings: Parameters<typeof runSweep>[2] = {
    ...flags,
    directory: input.directory,
    signal: interruption(),
    onProgress(progress) {
      if (progress.stage === 'notice') say(`Note: ${progress.text}`);
      else say(`[${progress.done}/${progress.total}] ${describeValues(progress.run.point)}: ${runLine(progress.run)}`);
    },
  };
  const result = await withCase(input, flags.set ?? [], (content) => runSweep(content, plan, settings, dryRun)).catch(
    (error) => {
      if (!(error instanceof ShockmeshError && error.code === 'cancelled')) throw error;
      const jobs = queue === undefined ? '' : ' Workers go on with the queued points.';
      throw new ShockmeshError('cancelled', `Stopped.${jobs} The same command goes on from here.`);
    },
  );
  if (json) console.log(JSON.stringify(result, null, 2));
  else if (dryRun) console.log(`${stringify(input.content)}\n${tableText(result)}`);
  else console.log(`${tableText(result)}\nTable: ${join(out, 'sweep.csv')}\nReport: ${join(out, 'report.html')}`);
  if (dryRun || isAnswer(result.status)) return 0;
  const others = result.runs.filter(({ status }) => !isAnswer(status));
  console.error(
    `${others.length} of ${result.runs.length} points have no answer. At ${describeValues(others[0].point)}: ${runLine(others[0])}`,
  );
  return 3;
}
