import { z } from 'zod';

/** What someone calls a source, a device or a shelf: one line of text. */
export const typedName = z
  .string()
  .trim()
  .min(1)
  .max(100)
  .regex(/^[^\p{Cc}\p{Cs}\uFFFE\uFFFF]*$/u, 'must be one line of text')
  .normalize();
