import { isBook } from '../../../opds/links.js';
import { without } from '../../../search/match/matcher.js';
import { exactHits, partOf } from '../../../search/results/index-part.js';
import type { SearchDocument } from '../../../search/search-index.js';
import type { SearchRequest } from '../../../search/search-request.js';
import { authorNames } from '../../metadata/author-names.js';
import type { Card } from '../cards/card.js';
import type { Found, LiveHit } from '../library.js';
import { type LibraryContext, MergedLibrary } from '../merged-library.js';
import { bookOfCard, bookWithFile } from '../partitions/locate.js';
import {
  type ActivePartition,
  isAlive,
  type Location,
  type Partitions,
} from '../partitions/partition.js';

/** What a viewer may see. */
export interface Rule {
  /** Slugs. All if absent. */
  readonly sources?: readonly string[];
  /** A query whose hits are hidden. */
  readonly hide?: string;
}

const NOTHING: SearchDocument = {
  ...{ title: '', authors: [], subjects: [], languages: [] },
  ...{ isbns: [], formats: [], sources: [], keywords: [] },
};

/** A library without the hits of a query, which also tells what else would betray them. */
export class View extends MergedLibrary {
  readonly #rule: Rule;
  readonly #all: Partitions;
  readonly #shown: Partitions;
  /** With the hidden books. */
  readonly #unscreened: MergedLibrary;

  /** `partitions` hold the rule's sources only. Throws `QueryError` if its query is past the limits. */
  constructor(
    partitions: Partitions,
    rule: Rule,
    unscreened: MergedLibrary,
    context: LibraryContext,
  ) {
    const screened = (partition: ActivePartition): ActivePartition =>
      rule.hide
        ? { ...partition, alive: without(partition.alive, exactHits(partition, rule.hide)).slice() }
        : partition;
    const [base, ...others] = partitions;
    const shown: Partitions = [screened(base), ...others.map(screened)];
    super(shown, context);
    this.#rule = rule;
    this.#all = partitions;
    this.#shown = shown;
    this.#unscreened = unscreened;
  }

  override find(request: SearchRequest, live: readonly LiveHit[] = []): Found {
    const hidden = this.hidden(live);
    return super.find(
      request,
      live.filter((_, at) => !hidden[at]),
    );
  }

  override hidden(hits: readonly LiveHit[]): boolean[] {
    const { hide } = this.#rule;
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
      if (isBook(hit.entry)) return matching.has(at) || this.#hides(bookOfCard(this.#all, hashes));
      const named = matching.has(at) && !matching.has(hits.length + at);
      return named || this.#namesOnlyHidden(hit.entry.title);
    });
  }

  override hidesFile(slug: string, url: string): boolean {
    const locations = this.fileHashes(slug, url).map((hash) => bookWithFile(this.#all, hash));
    return this.#hidesSource(slug) || this.#hides(locations.find(Boolean));
  }

  #hidesSource(slug: string): boolean {
    return this.#rule.sources?.includes(slug) === false;
  }

  #hides(location: Location | undefined): boolean {
    return (
      location !== undefined && !isAlive(this.#shown[location.part] ?? this.#shown[0], location.id)
    );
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
