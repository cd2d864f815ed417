import { hash } from 'node:crypto';
import { MINUTE } from '../../base/clock.js';
import { readFields } from '../../base/field-error.js';
import { setStatus } from '../../catalog/shelving.js';
import { FINISHED } from '../../shelves/statuses.js';
import type { Kobo } from '../kobo.js';
import {
  type Bookmark,
  isSameBookmark,
  type KoboStatus,
  REPORTED_STATES,
  type ReportedState,
  updateResult,
} from '../protocol/reading-state.js';
import { confirmBook, type HeldState } from '../records.js';
import { xpointerAt } from '../spans/span-map.js';
import { isToldOf, reportBehind, standings } from './tell-state.js';

const STATUSES = { ReadyToRead: 'none', Reading: 'reading', Finished: 'read' } as const;
/** How far a Kobo's clock may be behind ours. */
const SKEW = MINUTE;
/** While a Kobo says that a book is being read, that holds on its last pages too. */
const NEARLY_FINISHED = FINISHED - 0.001;

/** A state of an unknown book succeeds too, or the Kobo would send it again for ever. */
export async function takeStates(kobo: Kobo, idInPath: string, body: unknown): Promise<object> {
  const { ReadingStates: states } = readFields(REPORTED_STATES, body);
  const UpdateResults: object[] = [];
  for (const state of states) {
    const id = (states.length > 1 && state.EntitlementId) || idInPath;
    const now = kobo.catalog.clock.now();
    const readAt = Math.min(Date.parse(state.LastModified ?? '') || now, now);
    await takeState(kobo, id, state, readAt);
    UpdateResults.push(updateResult(id, readAt));
  }
  return { RequestResult: 'Success', UpdateResults };
}

async function takeState(
  kobo: Kobo,
  id: string,
  state: ReportedState,
  readAt: number,
): Promise<void> {
  const { catalog, records } = kobo;
  const { StatusInfo, CurrentBookmark: bookmark, Statistics: statistics } = state;
  const isHeld = await confirmBook(records, id);
  const book = catalog.library().idOf(id);
  // A place in a book that its source has lost counts again when the book is back.
  if (!book && !isHeld) return;
  if (statistics) await records.reports.update(id, (old) => ({ ...old, statistics }));

  const percent = bookmark?.ProgressPercent;
  const status = StatusInfo?.Status ?? (percent === undefined ? undefined : 'Reading');
  const held = (await records.states.get(id))?.value;
  if (!status || (book && (await isOutdated(kobo, id, book, held, readAt)))) return;

  let told: HeldState = { ...(status === 'Reading' && held), status };
  if (status === 'Reading' && bookmark && percent !== undefined) {
    // Only an echo of what it was told, which would blur the place that KOReader has.
    if (held?.status === status && isSameBookmark(held.bookmark, bookmark)) return;
    const placeAt = await putPlace(kobo, id, Math.min(percent / 100, NEARLY_FINISHED), bookmark);
    await records.reports.update(id, (old) => ({ ...old, bookmark, placeAt, readAt }));
    told = { status, placeAt, bookmark };
  } else if (book) {
    // The bookmark of a finished book points at its start, so only the status is taken.
    told = { ...told, unreadAt: await takeStatus(kobo, book, status) };
  }
  await records.states.set(id, { value: told, page: 0 });
}

/** Returns the time of the reader's status, if they now have none. */
async function takeStatus(
  { catalog }: Kobo,
  book: string,
  status: KoboStatus,
): Promise<number | undefined> {
  if (standings(catalog)(book).status !== status) await setStatus(catalog, book, STATUSES[status]);
  const now = catalog.statuses.of(book);
  return now.status === 'none' && now.at > 0 ? now.at : undefined;
}

/** Whether the reader has since gone on elsewhere, while this Kobo was offline. */
async function isOutdated(
  kobo: Kobo,
  id: string,
  book: string,
  held: HeldState | undefined,
  readAt: number,
): Promise<boolean> {
  const standing = standings(kobo.catalog)(book);
  if (isToldOf(standing, held)) return false;
  const origin = standing.place && (await reportBehind(kobo, id, standing.place));
  return readAt + SKEW < (origin?.report.readAt ?? standing.at);
}

/** Returns its time. KOReader finds it if it has the very file that the kepub was made of. */
async function putPlace(
  { catalog: { sync }, records, device }: Kobo,
  id: string,
  percentage: number,
  bookmark: Bookmark,
): Promise<number | undefined> {
  const file = await records.files.get(id);
  const xpointer = file && xpointerAt(file.spans, bookmark);
  const document = xpointer ? file.document : hash('md5', `kobo\n${id}`);
  const progress = xpointer ?? bookmark.Location?.Value ?? '';
  await sync?.documents.record([document], { id });
  await sync?.places.put({
    document,
    progress,
    percentage,
    device: device.name,
    device_id: device.id,
  });
  return sync?.places.summaries.records.get(document)?.at;
}
