import * as z from 'zod';

/** How the water over a grid of depths is meshed. */
export const basinSchema = z.strictObject({
  dimension: z.literal([2, 3]).default(2).describe("2 for the water's surface, and 3 for its volume"),
  size: z
    .number()
    .positive()
    .optional()
    .describe("Edge length on the coast, and in 3D on the bottom. Left out, the grid's length over 100, or 32 in 3D"),
  exaggeration: z
    .number()
    .min(1)
    .max(1e5)
    .optional()
    .describe('In 3D, how many times wider than high the cells are. Left out, the deepest water is six cells deep'),
  growth: z.number().min(1.005).max(1.7).default(1.2).describe('Size ratio of neighbouring cells, away from the walls'),
});

/** What `generateBasinMesh` takes: the schema's keys, any of which may be left out. */
export type BasinSettings = z.input<typeof basinSchema>;

/** The boundaries where the water meets the edge of the grid, anticlockwise. */
export const OPEN_SIDES = ['south', 'east', 'north', 'west'];
