import { digest } from '../../base/hash.js';
import { entryIdentity } from '../../opds/entry-identity.js';
import type { Entry } from '../../opds/model.js';
import { DatedRecords, type DatedRecordsParts } from '../../store/dated-records.js';

/** A book of the library, or the entry of one that was found beyond the crawl. */
export type Origin = { readonly id: string } | { readonly slug: string; readonly entry: Entry };

/** A download adds a few, and one more each time from a source that rewrites its files. */
const DOCUMENTS = { prefix: 'document:', most: 500_000 };
const ENTRIES = { prefix: 'uncrawled:', most: 20_000 };
/** A book's id is letters and digits, so it never starts like this. */
const UNCRAWLED = '~';
/** Two books can be saved under one name, and a reader may see only one of them. */
const ORIGINS_PER_DOCUMENT = 4;

/** The books behind the ids that devices give to the files which they had from us. */
export class KnownDocuments {
  readonly #documents: DatedRecords;
  readonly #entries: DatedRecords;

  constructor(parts: DatedRecordsParts) {
    this.#documents = new DatedRecords(DOCUMENTS, parts);
    this.#entries = new DatedRecords(ENTRIES, parts);
  }

  async record(documents: readonly string[], origin: Origin): Promise<void> {
    const key = 'id' in origin ? origin.id : keyOfEntry(origin.slug, origin.entry);
    if ('entry' in origin) await this.#entries.set([[key, JSON.stringify(origin)]]);
    const known = await this.#keysOf(documents);
    const keysAt = (at: number): string[] =>
      [...new Set([key, ...(known[at] ?? [])])].slice(0, ORIGINS_PER_DOCUMENT);
    await this.#documents.set(documents.map((document, at) => [document, keysAt(at).join(' ')]));
  }

  /** For each document, the last downloaded first. */
  async originsOf(documents: readonly string[]): Promise<Origin[][]> {
    const known = await this.#keysOf(documents);
    const uncrawled = [...new Set(known.flat().filter((key) => key.startsWith(UNCRAWLED)))];
    const texts = await this.#entries.getMany(uncrawled);
    const entries = new Map(
      uncrawled.map((key, at) => [key, JSON.parse(texts[at] ?? 'null') as Origin | null]),
    );
    return known.map((keys) =>
      keys.flatMap((id) => (entries.has(id) ? (entries.get(id) ?? []) : { id })),
    );
  }

  async #keysOf(documents: readonly string[]): Promise<string[][]> {
    const texts = await this.#documents.getMany(documents.map((id) => id.toLowerCase()));
    return texts.map((text) => text?.split(' ') ?? []);
  }
}

function keyOfEntry(slug: string, entry: Entry): string {
  return UNCRAWLED + digest(`${slug}\n${entryIdentity(entry)}`);
}
