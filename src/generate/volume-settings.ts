import * as z from 'zod';
import { generateSchema } from './settings.js';
import { surfaceSchema } from './surface/settings.js';
import { fillSchema } from './tetra/settings.js';

/** The `generate:` block of a case file with a 3D geometry. */
export const volumeSchema = z.strictObject({
  method: z
    .enum(['delaunay', 'clouds', 'tritree'])
    .optional()
    .describe(
      'clouds (Jameson and Baker 1987) lets bodies overlap, and is the default for several; so does tritree (Wille 1992)',
    ),
  ...surfaceSchema.shape,
  growth: fillSchema.shape.growth,
  ...generateSchema.pick({ yPlus: true, firstSpacing: true, layerGrowth: true }).shape,
});

/** What `generateVolumeMesh` takes: the block's keys, any of which may be left out. */
export type VolumeSettings = z.input<typeof volumeSchema>;
