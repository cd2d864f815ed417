import { DERIVED_VERSIONS, OLDEST_READABLE_CARDS } from '../../../base/derived-versions.js';
import type { Store } from '../../../store/store.js';
import { type BatchAddress, batchKey, ENTRIES_PER_BATCH } from './card-batch.js';
import { CARD_LINES } from './card-lines.js';

/** Names the last version of which every page had cards. */
const VERSION_KEY = 'cards';
/** Of the last release that wrote no such record. */
const UNRECORDED_VERSION = 3;
const VERSION_IN_KEY = /:cards(\d+):\d+:\w+$/;
const KEYS_PER_DELETE = 200;

/** The version of the stored cards, if it is an earlier one that can still be served. */
export async function servableOutdatedVersion(store: Store): Promise<number | undefined> {
  const stored = Number((await store.get(VERSION_KEY)) ?? UNRECORDED_VERSION);
  return stored >= OLDEST_READABLE_CARDS && stored < DERIVED_VERSIONS.cards ? stored : undefined;
}

/**
 * The `nameHash` of each of a batch's outdated cards, by position. The ledger knows the copies by
 * these until a build has added the new ones.
 */
export async function formerNameHashes(
  store: Store,
  address: BatchAddress,
): Promise<(number | undefined)[]> {
  const versions = Array.from({ length: DERIVED_VERSIONS.cards - 1 }, (_, at) => at + 1);
  const texts = await store.getMany(versions.map((each) => batchKey(address, 'hashes', each)));
  // The oldest, since a later one can only be left from an upgrade that was cut short.
  const at = texts.findIndex((text) => text !== undefined);
  const text = texts[at];
  if (text === undefined) return [];
  if (versions[at] === 1) return firstReleaseNameHashes(text);
  return text.split('\n').map((line) => (line ? CARD_LINES.hashes.read(line).nameHash : undefined));
}

function firstReleaseNameHashes(text: string): number[] {
  const hashes: number[] = [];
  for (const card of JSON.parse(text) as { position: number; nameMark: number }[]) {
    hashes[card.position % ENTRIES_PER_BATCH] = card.nameMark;
  }
  return hashes;
}

/** For when a library has been built from today's cards. */
export async function deleteOutdatedCards(store: Store): Promise<void> {
  const { cards: current } = DERIVED_VERSIONS;
  if (Number(await store.get(VERSION_KEY)) === current) return;
  const isOutdated = (key: string): boolean => Number(VERSION_IN_KEY.exec(key)?.[1]) < current;
  const outdated = (await store.keys('page:')).filter(isOutdated);
  for (let at = 0; at < outdated.length; at += KEYS_PER_DELETE) {
    await store.delete(outdated.slice(at, at + KEYS_PER_DELETE));
  }
  await store.set([[VERSION_KEY, String(current)]]);
}
