import { TimeSlice } from '../../../base/slicing/time-slice.js';
import type { Entry, Feed, Subject } from '../../../opds/model.js';
import type { Redact } from './redact.js';

/** These must keep their values; they are sealed or hashed before a reader sees them. */
const OPAQUE_FIELDS = new Set(['href', 'id', 'rel']);

/** Redacts every text field. What holds nothing to hide is shared, not copied. */
export async function redactFeed(feed: Feed, redact: Redact): Promise<Feed> {
  const slice = new TimeSlice();
  const entries: Entry[] = [];
  for (const entry of feed.entries) {
    entries.push(leaks(entry, redact) ? redactEntry(entry, redact) : entry);
    if (slice.spent) await slice.pause();
  }
  return { ...redacted({ ...feed, entries: [] }, redact), entries };
}

function leaks(value: unknown, redact: Redact): boolean {
  if (typeof value === 'string') return redact(value) !== value;
  if (typeof value !== 'object' || value === null) return false;
  if (Array.isArray(value)) return value.some((item) => leaks(item, redact));
  for (const field in value) {
    if (!OPAQUE_FIELDS.has(field) && leaks(value[field as keyof object], redact)) return true;
  }
  return false;
}

/** Half an identifier or a code is worse than none, so those are dropped whole. */
function redactEntry(entry: Entry, redact: Redact): Entry {
  const isSafe = (text: string): boolean => redact(text) === text;
  const safeSubject = ({ name, code, scheme }: Subject): Subject => ({
    name,
    ...(code && isSafe(code) && { code }),
    ...(scheme && isSafe(scheme) && { scheme }),
  });
  const { identifiers, subjects } = entry;
  return redacted(
    {
      ...entry,
      ...(identifiers && { identifiers: identifiers.filter(isSafe) }),
      ...(subjects && { subjects: subjects.map(safeSubject) }),
    },
    redact,
  );
}

function redacted<T>(value: T, redact: Redact): T {
  if (typeof value === 'string') return redact(value) as T;
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => redacted(item, redact)) as T;
  const fields = Object.entries(value).map(([field, item]) => [
    field,
    OPAQUE_FIELDS.has(field) ? item : redacted(item, redact),
  ]);
  return Object.fromEntries(fields);
}
