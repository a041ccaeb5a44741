/** A child process that solves points in turn, so that no crash costs more than its own point. */
import { type ChildProcess, spawn } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import type { PointOutcome } from '../../case/sweep/result.js';
import { ShockmeshError } from '../../errors.js';
import { singleLine } from '../../formats/text.js';
import { packagePath } from '../package-files.js';
import { type Limits, type PointTask, type Reply, type Task, TOO_LARGE } from './protocol.js';

export const PASSWORD_VARIABLE = 'SHOCKMESH_REDIS_PASSWORD';

export const cancelled = (): ShockmeshError => new ShockmeshError('cancelled', 'The sweep was cancelled.');

/** The process ended without a reply. */
export interface Crash {
  readonly crash: string;
  /** Whether a fresh process would fare no better. */
  readonly final?: boolean;
}

const SHORT_OF_MEMORY = new RegExp(`${TOO_LARGE}|bad_alloc|allocation failed|Cannot allocate`, 'i');
/** A scheduler signals all of a job's processes at once. The parent's own signal may be this many milliseconds behind. */
const SIGNAL_LAG = 200;

/** Linux holds all of a process's writable memory to its data limit: the heap, typed arrays, Wasm and the addon. */
function commandFor(limits?: Limits): string[] {
  const node = [process.execPath, '--expose-gc', packagePath('dist', 'lane-process.js')];
  if (!limits) return node;
  const limited = [...node, String(limits.megabytes)];
  if (process.platform !== 'linux') return limited;
  return ['/bin/sh', '-c', 'ulimit -c 0; ulimit -d "$0"; exec "$@"', String(limits.megabytes * 1024), ...limited];
}

export class Lane {
  private child?: ChildProcess;
  private gone: Promise<unknown> = Promise.resolve();
  private errorText = '';
  private hasSolved = false;
  private closed = false;

  constructor(private readonly limits?: Limits) {}

  /** Starts the process ahead of its first task. */
  open(): ChildProcess {
    if (this.child) return this.child;
    const [command, ...words] = commandFor(this.limits);
    const child = spawn(command, words, {
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
      serialization: 'advanced',
      env: { ...process.env, [PASSWORD_VARIABLE]: undefined },
    });
    this.errorText = '';
    this.hasSolved = false;
    child.stderr?.on('data', (text) => {
      this.errorText = (this.errorText + text).slice(-20_000);
    });
    for (const event of ['error', 'exit']) child.on(event, () => child === this.child && this.discard());
    this.gone = new Promise((resolve) => child.on('close', resolve).on('error', resolve));
    this.child = child;
    return child;
  }

  /** Ends the process at once. A task under way is rejected with the code `cancelled`. */
  close(): Promise<unknown> {
    this.closed = true;
    this.discard();
    return this.gone;
  }

  async ask<T extends Task>(task: T): Promise<Reply<T> | Crash> {
    if (this.closed) throw cancelled();
    const child = this.open();
    const reply = await new Promise<Reply<T> | Crash>((resolve) => {
      const end = (own: Reply<T> | Crash): void => {
        clearTimeout(timer);
        child.off('message', end).off('close', onClose).off('error', onError);
        resolve(own);
      };
      const onClose = (code: number | null, signal: string | null): void => end({ crash: this.causeOf(code, signal) });
      const onError = ({ message }: Error): void => end({ crash: `Its process could not be started (${message}).` });
      const { seconds = 0 } = this.limits ?? {};
      const late = { crash: `It took over the worker's limit of ${seconds} s. Raise --max-seconds.`, final: true };
      const timer = this.limits && setTimeout(end, Math.min(1000 * seconds, 2 ** 31 - 1), late);
      child.on('message', end).on('close', onClose).on('error', onError);
      // A process that is gone is reported as it closes.
      child.send(task, () => {});
    });
    if ('crash' in reply) {
      this.discard();
      if (!this.closed) await sleep(SIGNAL_LAG);
      if (this.closed) throw cancelled();
    }
    return reply;
  }

  /** What earlier points left in the process may be to blame for a crash, so then a fresh one has a try, from cold. */
  async solve(task: PointTask): Promise<PointOutcome> {
    const wasUsed = this.hasSolved && this.child !== undefined;
    const reply = await this.ask(task);
    this.hasSolved = true;
    if ('value' in reply) return reply.value;
    if ('failure' in reply && reply.failure.code !== 'out-of-memory')
      return { status: 'failed', message: reply.failure.message };
    this.discard();
    if (wasUsed && !('final' in reply)) return this.solve(task);
    if ('crash' in reply) return { status: 'failed', message: reply.crash };
    const text = 'fault' in reply ? String(reply.fault) : reply.failure.message;
    const isMemory = 'failure' in reply || SHORT_OF_MEMORY.test(text);
    return {
      status: 'failed',
      message: isMemory ? this.memoryMessage() : `This is a fault in shockmesh: ${singleLine(text)}`,
    };
  }

  private discard(): void {
    this.child?.kill('SIGKILL');
    this.child = undefined;
  }

  private memoryMessage(): string {
    return this.limits
      ? `It needs more memory than the worker's limit of ${this.limits.megabytes} MiB. Raise --max-memory.`
      : 'It ran out of memory. Run fewer points at once with --jobs, or use a smaller mesh or the native back end.';
  }

  private causeOf(code: number | null, signal: string | null): string {
    if (SHORT_OF_MEMORY.test(this.errorText)) return this.memoryMessage();
    const said = /^.*Error.*$/m.exec(this.errorText)?.[0].slice(0, 200);
    const ending = signal ? `was ended by ${signal}` : `ended with code ${code}`;
    const limit = this.limits ? `--max-memory (${this.limits.megabytes} MiB)` : 'memory: see --jobs';
    return `Its process ${ending}${said ? ` (${singleLine(said)})` : ''}. It may have been short of ${limit}.`;
  }
}
