import { z } from 'zod';
import { FieldError, readFields } from '../../base/field-error.js';
import { languageTag } from '../../opds/values/language-tag.js';

const LONGEST_NAME = 300;
const LONGEST_SUMMARY = 20_000;
const MOST_NAMES = 50;

const line = (longest: number) =>
  z
    .string()
    .max(longest)
    .trim()
    .regex(/^[^\p{Cc}\p{Cs}\uFFFE\uFFFF]*$/u, 'must be one line of text')
    .normalize();
const name = line(LONGEST_NAME).min(1);
const key = z.string().min(1).max(100);
const pair = z.tuple([key, key], 'must be the keys of two books');

/** `null` clears a field, as an empty value does. */
const orEmpty = <T, Empty>(schema: z.ZodType<T>, empty: Empty) =>
  schema
    .nullable()
    .transform((value) => value ?? empty)
    .optional();

const names = z
  .array(name)
  .max(MOST_NAMES)
  .transform((all): readonly string[] => [...new Set(all)]);

const language = line(LONGEST_NAME).transform((text, context) => {
  const code = text && languageTag(text)?.split('-')[0];
  if (code !== undefined) return code;
  context.addIssue({ code: 'custom', message: 'must be a language, such as en or French' });
  return z.NEVER;
});

const summary = z
  .string()
  .max(LONGEST_SUMMARY)
  .regex(/^(?:[\t\n\r]|[^\p{Cc}\p{Cs}\uFFFE\uFFFF])*$/u, 'must be plain text')
  .transform((text) => text.replace(/\r\n?/g, '\n').trim());

const fields = z
  .strictObject({
    title: line(1000).min(1).optional(),
    authors: orEmpty(names, []),
    series: orEmpty(line(LONGEST_NAME), ''),
    position: z.number().min(0).max(1e6).nullable().optional(),
    language: orEmpty(language, ''),
    subjects: orEmpty(names, []),
    summary: orEmpty(summary, ''),
  })
  .refine((given) => Object.keys(given).length > 0, 'must have a field to change');

const BODIES = {
  edit: z.strictObject({ kind: z.literal('edit'), book: key, fields }),
  hide: z.strictObject({ kind: z.literal('hide'), book: key }),
  join: z.strictObject({ kind: z.literal('join'), books: pair }),
  split: z.strictObject({ kind: z.literal('split'), book: key, source: key }),
  rename: z.strictObject({
    kind: z.literal('rename'),
    field: z.enum(['author', 'series', 'subject']),
    from: line(1000).min(1),
    to: name,
  }),
  dismiss: z.strictObject({ kind: z.literal('dismiss'), books: pair }),
};

export type CorrectionBody = z.output<(typeof BODIES)[keyof typeof BODIES]>;

/** Throws a `FieldError`. */
export function readCorrection(input: Readonly<Record<string, unknown>>): CorrectionBody {
  const [, schema] = Object.entries(BODIES).find(([kind]) => kind === input.kind) ?? [];
  if (!schema) throw new FieldError({ kind: `must be one of ${Object.keys(BODIES).join(', ')}` });
  return readFields<CorrectionBody>(schema, input);
}
