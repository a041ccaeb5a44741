import * as z from 'zod';

/** The `generate:` block of a case file. */
export const generateSchema = z.strictObject({
  method: z.enum(['delaunay']).default('delaunay').describe('The mesher'),
  surfacePoints: z
    .int()
    .min(16)
    .max(20000)
    .default(256)
    .describe('About this many points on a section of full chord; gaps, corners and wall layers add more'),
  growth: z
    .number()
    .min(1.005)
    .max(1.5)
    .optional()
    .describe(
      'Size ratio of neighbouring triangles near the body. Left out, it is 1.12 at 256 points, and less for more',
    ),
});

/** What `generateMesh` takes: the block's keys, any of which may be left out. */
export type GenerateSettings = z.input<typeof generateSchema>;
