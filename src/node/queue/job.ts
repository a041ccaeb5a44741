/** What lies in Redis: jobs, their replies, and the input files. docs/sweeps.md describes the format. */
import * as z from 'zod';
import { outcomeSchema } from '../../case/sweep/outcome-schema.js';
import { LIMITS } from '../../formats/limits.js';

export const JOB_VERSION = 1;
export const PREFIX = 'shockmesh';
export const QUEUE = 'points';

const pointId = z.string().regex(/^[\da-f]{24}$/);

export const jobSchema = z.strictObject({
  formatVersion: z.literal(JOB_VERSION),
  id: pointId,
  case: z.string().max(2 ** 22),
  files: z
    .array(
      z.strictObject({
        path: z.string().max(4096),
        hash: z.string().regex(/^[\da-f]{64}$/),
        size: z.int().min(0).max(LIMITS.bytes),
      }),
    )
    .max(1000),
  cold: z.boolean(),
  backend: z.enum(['auto', 'native', 'wasm']).optional(),
});

export type JobData = z.output<typeof jobSchema>;

export const replySchema = z.object({
  formatVersion: z.literal(JOB_VERSION),
  id: pointId,
  outcome: outcomeSchema,
  /** The job failed only because Redis lacks one of its files, or holds a damaged copy. */
  needsFiles: z.boolean().optional(),
});
