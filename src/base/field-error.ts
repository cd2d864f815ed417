import type { z } from 'zod';
import { RequestError } from './request-error.js';

/** A refusal of some fields of a form or a JSON body. Each problem reads on from its field's name. */
export class FieldError extends RequestError {
  constructor(
    readonly problems: Readonly<Record<string, string>>,
    status = 400,
  ) {
    const sentences = Object.entries(problems).map(([field, problem]) =>
      `${field || 'The body'} ${problem}`.replace(/(?<![.?])$/, '.'),
    );
    super(status, sentences.join(' '));
  }
}

/** Throws a `FieldError`. A schema's own messages start with "must" or "is". */
export function readFields<T>(schema: z.ZodType<T>, input: unknown): T {
  const { data, error } = schema.safeParse(input, { error: describe });
  if (!error) return data;
  const problems = error.issues.flatMap((issue) => {
    const path = issue.path.filter((step) => typeof step === 'string');
    const paths =
      issue.code === 'unrecognized_keys' ? issue.keys.map((key) => [...path, key]) : [path];
    return paths.map((steps) => [steps.join('.').slice(0, 60), issue.message]);
  });
  // The first problem of a field is the one to mend first.
  throw new FieldError(Object.fromEntries(problems.slice(0, 10).reverse()));
}

const TYPES: Readonly<Record<string, string>> = {
  string: 'text',
  array: 'a list',
  boolean: 'true or false',
  object: 'a JSON object',
};

function describe(issue: z.core.$ZodRawIssue): string {
  if (issue.code === 'unrecognized_keys') return 'is not a known field';
  if (issue.input === undefined) return 'is required';
  const unit = { string: ' characters', array: ' items' }[String(issue.origin)] ?? '';
  switch (issue.code) {
    case 'invalid_type':
      return `must be ${TYPES[issue.expected] ?? `a ${issue.expected}`}`;
    case 'invalid_value':
      return `must be one of ${issue.values.join(', ')}`;
    case 'too_big':
      return `must ${unit ? 'have' : 'be'} at most ${issue.maximum}${unit}`;
    case 'too_small':
      if (unit && issue.minimum === 1) return 'must not be empty';
      return `must ${unit ? 'have' : 'be'} at least ${issue.minimum}${unit}`;
    default:
      return 'is not valid';
  }
}
