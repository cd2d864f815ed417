import { isBook } from '../../../opds/links.js';
import { exactHits, partOf } from '../../../search/results/index-part.js';
import type { SearchDocument } from '../../../search/search-index.js';
import { authorNames } from '../../metadata/author-names.js';
import type { Card } from '../cards/card.js';
import type { LiveHit } from '../library.js';
import type { LibraryContext } from '../library-context.js';
import { MergedLibrary } from '../merged-library.js';
import { bookOfCard, bookWithFile } from '../partitions/locate.js';
import { isAlive, type Location, type Partitions } from '../partitions/partition.js';
import type { Visible } from './narrowing.js';

export interface ViewParts {
  /** The books of the visible sources. */
  readonly all: Partitions;
  /** The same partitions, without the hits of `hide`. */
  readonly shown: Partitions;
  /** For a book of any source, as it is before corrections. */
  hidesUncorrected(book: Location): boolean;
}

interface Limits {
  readonly visible?: Visible;
  readonly hide?: string;
}

const NOTHING: SearchDocument = {
  ...{ title: '', authors: [], subjects: [], languages: [] },
  ...{ isbns: [], formats: [], sources: [], keywords: [] },
};

/** A restricted reader's library, which also judges the sources' own entries and links. */
export class View extends MergedLibrary {
  readonly #parts: ViewParts;
  readonly #limits: Limits;
  readonly #uncorrected: Partitions;
  /** With the hits of `hide`. */
  readonly #unscreened: MergedLibrary;

  constructor(parts: ViewParts, limits: Limits, context: LibraryContext) {
    super(parts.shown, context);
    this.#parts = parts;
    this.#limits = limits;
    this.#uncorrected = context.uncorrected;
    this.#unscreened = new MergedLibrary(parts.all, context);
  }

  override hidden(hits: readonly LiveHit[]): boolean[] {
    const [byOwner, byRule] = [super.hidden(hits), this.#hiddenByRule(hits)];
    return byRule.map((isHidden, at) => isHidden || byOwner[at] === true);
  }

  override hidesFile(slug: string, url: string): boolean {
    const hashes = this.fileHashes(slug, url);
    const find = (partitions: Partitions): Location | undefined =>
      hashes.map((hash) => bookWithFile(partitions, hash)).find(Boolean);
    return this.#hidesSource(slug) || super.hidesFile(slug, url) || this.#hides(find);
  }

  #hiddenByRule(hits: readonly LiveHit[]): boolean[] {
    const { hide } = this.#limits;
    if (!hide || hits.length === 0) return hits.map(({ slug }) => this.#hidesSource(slug));
    const carded = hits.map((hit) => ({ ...this.cardOf(hit), hit }));
    const documents = carded.map(({ hit, text }) => ({
      ...(isBook(hit.entry) ? text : asAnyName(hit, text)),
      sources: [hit.slug],
    }));
    // `-subject:children` matches whatever lacks that subject, as any folder does.
    const blanks = hits.map(({ slug }) => ({ ...NOTHING, sources: [slug] }));
    const matching = new Set(exactHits(partOf([...documents, ...blanks]), hide));
    return carded.map(({ hit, hashes }, at) => {
      if (this.#hidesSource(hit.slug)) return true;
      if (isBook(hit.entry)) {
        return matching.has(at) || this.#hides((partitions) => bookOfCard(partitions, hashes));
      }
      const named = matching.has(at) && !matching.has(hits.length + at);
      return named || this.#namesOnlyHidden(hit.entry.title);
    });
  }

  #hidesSource(slug: string): boolean {
    return this.#limits.visible?.has(slug) === false;
  }

  #hides(find: (partitions: Partitions) => Location | undefined): boolean {
    const { all, shown, hidesUncorrected } = this.#parts;
    const visible = find(all);
    if (visible) return !isAlive(shown[visible.part] ?? shown[0], visible.id);
    const elsewhere = find(this.#uncorrected);
    return elsewhere !== undefined && hidesUncorrected(elsewhere);
  }

  /** Whether this is an author, a series or a subject that none but hidden books have. */
  #namesOnlyHidden(name: string): boolean {
    const values = { author: authorNames(name)[0] ?? name, series: name, subject: name };
    const fields = ['author', 'series', 'subject'] as const;
    const isIn = (library: MergedLibrary): boolean =>
      fields.some((field) => library.values(field).has(values[field]));
    return isIn(this.#unscreened) && !isIn(this);
  }
}

/** A folder doesn't say what it is named after. Gutenberg's are books, with the author below. */
function asAnyName({ entry }: LiveHit, text: Card['text']): SearchDocument {
  const { title, description = '' } = entry;
  return {
    ...NOTHING,
    ...text,
    authors: [...text.authors, ...authorNames(title), ...authorNames(description.slice(0, 200))],
    series: text.series ?? { name: title },
    subjects: [...text.subjects, title],
    publisher: text.publisher ?? title,
  };
}
