import { digest } from '../../base/hash.js';
import { entryIdentity } from '../../opds/entry-identity.js';
import type { Entry } from '../../opds/model.js';
import type { Store } from '../../store/store.js';

/** A book of the library, or the entry of one that was found beyond the crawl. */
export type Origin = { readonly id: string } | { readonly slug: string; readonly entry: Entry };

const DOCUMENT = 'document:';
/** A book's id is letters and digits, so it never starts like this. */
const UNCRAWLED = 'uncrawled:';
/** Two books can be saved under one name, and a reader may see only one of them. */
const ORIGINS_PER_DOCUMENT = 4;

/** The books behind the ids that devices give to the files which they had from us. */
export class KnownDocuments {
  readonly #store: Store;

  constructor(store: Store) {
    this.#store = store;
  }

  async record(documents: readonly string[], origin: Origin): Promise<void> {
    const key = 'id' in origin ? origin.id : keyOfEntry(origin.slug, origin.entry);
    const known = await this.#keysOf(documents);
    const records = documents.flatMap((document, at): [string, string][] => {
      const others = known[at] ?? [];
      if (others[0] === key) return [];
      const keys = [...new Set([key, ...others])].slice(0, ORIGINS_PER_DOCUMENT);
      return [[DOCUMENT + document, keys.join(' ')]];
    });
    if ('entry' in origin) records.push([key, JSON.stringify(origin)]);
    if (records.length > 0) await this.#store.set(records);
  }

  /** For each document, the last downloaded first. */
  async originsOf(documents: readonly string[]): Promise<Origin[][]> {
    const known = await this.#keysOf(documents);
    const uncrawled = [...new Set(known.flat().filter((key) => key.startsWith(UNCRAWLED)))];
    const texts = uncrawled.length > 0 ? await this.#store.getMany(uncrawled) : [];
    const entries = new Map(
      uncrawled.map((key, at) => [key, JSON.parse(texts[at] ?? 'null') as Origin | null]),
    );
    return known.map((keys) => keys.map((id) => entries.get(id) ?? { id }));
  }

  async #keysOf(documents: readonly string[]): Promise<string[][]> {
    const keys = documents.map((document) => DOCUMENT + document.toLowerCase());
    return (await this.#store.getMany(keys)).map((text) => text?.split(' ') ?? []);
  }
}

function keyOfEntry(slug: string, entry: Entry): string {
  return UNCRAWLED + digest(`${slug}\n${entryIdentity(entry)}`);
}
