import { z } from 'zod';
import { koboTime } from './time.js';

/** A Kobo sends null for what it has nothing to say of, and one refusal ends its whole sync. */
const ifValid = <T>(schema: z.ZodType<T>) => schema.optional().catch(undefined);

const percent = ifValid(z.number().min(0).max(100));
const minutes = ifValid(z.number().min(0));
const text = z.string().max(1000);

const STATUS = z.enum(['ReadyToRead', 'Reading', 'Finished']);

const BOOKMARK = z.object({
  /** Of the book. */
  ProgressPercent: percent,
  /** Of the document that `Source` names. */
  ContentSourceProgressPercent: percent,
  Location: ifValid(z.object({ Source: text, Type: text, Value: text })),
});

const STATISTICS = z.object({ SpentReadingMinutes: minutes, RemainingTimeMinutes: minutes });

const REPORTED_STATE = z.object({
  EntitlementId: ifValid(text),
  LastModified: ifValid(text),
  StatusInfo: ifValid(z.object({ Status: STATUS })),
  Statistics: ifValid(STATISTICS),
  CurrentBookmark: ifValid(BOOKMARK),
});

export const REPORTED_STATES = z.object({ ReadingStates: z.array(REPORTED_STATE).max(100) });

export type KoboStatus = z.infer<typeof STATUS>;
export type Bookmark = z.infer<typeof BOOKMARK>;
export type Statistics = z.infer<typeof STATISTICS>;
export type ReportedState = z.infer<typeof REPORTED_STATE>;

export interface ReadingState {
  readonly status: KoboStatus;
  readonly bookmark?: Bookmark;
  readonly statistics?: Statistics;
  /** A Kobo keeps its own state if that is later. */
  readonly at: number;
}

export function readingState(id: string, state: ReadingState): object {
  const { status, bookmark, statistics, at } = state;
  const LastModified = koboTime(at);
  return {
    EntitlementId: id,
    Created: LastModified,
    LastModified,
    PriorityTimestamp: LastModified,
    StatusInfo: {
      LastModified,
      Status: status,
      TimesStartedReading: status === 'ReadyToRead' ? 0 : 1,
    },
    Statistics: { LastModified, ...statistics },
    CurrentBookmark: { LastModified, ...bookmark },
  };
}

export function updateResult(id: string, at: number): object {
  const success = { Result: 'Success' };
  return {
    EntitlementId: id,
    LastModified: koboTime(at),
    PriorityTimestamp: koboTime(at),
    CurrentBookmarkResult: success,
    StatisticsResult: success,
    StatusInfoResult: success,
  };
}

export function isSameBookmark(a: Bookmark | undefined, b: Bookmark | undefined): boolean {
  return (
    a?.ProgressPercent === b?.ProgressPercent &&
    a?.Location?.Source === b?.Location?.Source &&
    a?.Location?.Value === b?.Location?.Value
  );
}
