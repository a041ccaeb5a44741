/** What passes between a sweep or a worker and the processes that solve its points. */
import { createHash } from 'node:crypto';
import type { KernelSettings } from '../../case/library/options.js';
import type { Failure } from '../../case/library/protocol.js';
import type { Point, PointOutcome } from '../../case/sweep/result.js';

export const sha256 = (content: string | Uint8Array): string => createHash('sha256').update(content).digest('hex');

/** A file that a case names, or that goes with one. */
export interface InputFile {
  /** As the case has it. */
  readonly path: string;
  readonly hash: string;
  readonly size: number;
}

export interface SurveyTask {
  readonly kind: 'survey';
  readonly base: unknown;
  readonly points: readonly Point[];
  readonly directory: string;
  /** The point whose mesh is generated for the checks. */
  readonly first: number;
  /** The ids of points that need no second check. */
  readonly done: readonly string[];
  readonly backend: KernelSettings['backend'];
}

export interface Survey {
  /** An id stands for the point's whole case, with its defaults and the content of its files. */
  readonly points: readonly { readonly id: string; readonly files: readonly InputFile[] }[];
  /** The name of the mesh or shape, if all points have the same. */
  readonly subject: string;
  /** A guess at what one point needs. */
  readonly bytes: number;
  readonly notices: readonly string[];
}

export interface PointTask {
  readonly kind: 'point';
  /** As JSON. */
  readonly case: string;
  readonly files: readonly InputFile[];
  /** The folder that their paths start from, or else their contents by hash. With those, no disk is read. */
  readonly source: string | ReadonlyMap<string, Uint8Array>;
  readonly cold: boolean;
  readonly out?: string;
  readonly backend: KernelSettings['backend'];
  /** The most threads that it may use. */
  readonly cores: number;
}

/** A point that waits to be solved, here or on a queue. */
export interface Submission {
  readonly id: string;
  readonly task: Pick<PointTask, 'case' | 'files' | 'cold' | 'backend'>;
  /** Its folder on this machine. */
  readonly out?: string;
  /** Records the outcome. It is called once. */
  finish(outcome: PointOutcome): void;
}

export interface Replies {
  survey: Survey | (Failure & { readonly at: number });
  point: PointOutcome;
}

export type Task = SurveyTask | PointTask;
export type Reply<T extends Task> = { readonly value: Replies[T['kind']] } | Failure;

export interface Limits {
  readonly seconds: number;
  readonly megabytes: number;
}

/** What a process writes to standard error as it ends itself for its size. */
export const TOO_LARGE = 'out of memory';
