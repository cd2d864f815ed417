import { digest } from '../../base/hash.js';
import { entryIdentity } from '../../opds/entry-identity.js';
import type { Entry } from '../../opds/model.js';
import { type ChangeListener, type Collection, TEXT } from '../../store/collection.js';
import { type ExpiringParts, expiringCollection } from '../../store/expiring-collection.js';
import { transact } from '../../store/transaction.js';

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
  /** The keys of a document's origins, with spaces between. */
  readonly #documents: Collection<string>;
  readonly #entries: Collection<Origin>;

  constructor(parts: ExpiringParts) {
    this.#documents = expiringCollection(DOCUMENTS, parts, TEXT);
    this.#entries = expiringCollection(ENTRIES, parts);
  }

  record(documents: readonly string[], origin: Origin): Promise<void> {
    const key = 'id' in origin ? origin.id : keyOfEntry(origin.slug, origin.entry);
    return transact(this.#documents.store, async (transaction) => {
      if ('entry' in origin) transaction.set(this.#entries, key, origin);
      const known = await transaction.getMany(this.#documents, documents);
      for (const [at, document] of documents.entries()) {
        const keys = [...new Set([key, ...(known[at]?.split(' ') ?? [])])];
        transaction.set(this.#documents, document, keys.slice(0, ORIGINS_PER_DOCUMENT).join(' '));
      }
    });
  }

  /** Hears of the documents whose origins changed. */
  onChange(listener: ChangeListener): () => void {
    return this.#documents.onChange(listener);
  }

  /** For each document, the last downloaded first. */
  async originsOf(documents: readonly string[]): Promise<Origin[][]> {
    const texts = await this.#documents.getMany(documents.map((id) => id.toLowerCase()));
    const known = texts.map((text) => text?.split(' ') ?? []);
    const uncrawled = [...new Set(known.flat().filter((key) => key.startsWith(UNCRAWLED)))];
    const stored = await this.#entries.getMany(uncrawled);
    const entries = new Map(uncrawled.map((key, at) => [key, stored[at]]));
    return known.map((keys) =>
      keys.flatMap((id) => (entries.has(id) ? (entries.get(id) ?? []) : { id })),
    );
  }
}

function keyOfEntry(slug: string, entry: Entry): string {
  return UNCRAWLED + digest(`${slug}\n${entryIdentity(entry)}`);
}
