import { z } from 'zod';
import { nameKey } from '../../aggregate/merge/name-key.js';
import { titleKey } from '../../aggregate/merge/title-key.js';
import { authorNames } from '../../aggregate/metadata/author-names.js';
import type { Metadata } from '../../aggregate/metadata/metadata.js';
import { toIsbn13 } from '../../search/text/isbn.js';

/** Volunteers edit these records, so a field that is missing or odd costs only itself. */
const lenient = <T extends z.ZodType>(schema: T) => schema.optional().catch(undefined);
const texts = z.array(z.string()).catch([]);

const WORK = z.object({
  title: z.string().catch(''),
  author_name: texts,
  isbn: texts,
  subject: texts,
  cover_i: lenient(z.int().positive()),
  first_publish_year: lenient(z.int().positive().max(2999)),
  description: lenient(
    z.union([z.string(), z.object({ value: z.string() }).transform(({ value }) => value)]),
  ),
});

export const WORKS = z.object({ docs: z.array(WORK) });
/** Unasked, a search leaves out ISBNs, subjects and descriptions. */
export const FIELDS = ['key', ...Object.keys(WORK.shape)].join();

export type Work = z.output<typeof WORK>;
export type Asked = Pick<Metadata, 'title' | 'authors' | 'isbns'>;

/** A work lists the ISBNs of all its editions, and now and then one of another work's. */
export function workByIsbn(book: Asked, works: readonly Work[]): Work | undefined {
  const bearers = works.filter(({ isbn }) =>
    isbn.some((each) => book.isbns.includes(toIsbn13(each) ?? '')),
  );
  return (
    workByName(book, bearers) ??
    bearers.find((work) => sameTitle(book.title, work.title) || sharesAuthor(book, work)) ??
    // A translation's title and its author's name may both be in another script.
    (bearers.length === 1 ? bearers[0] : undefined)
  );
}

/** Namesakes are usual, so the title and an author must both agree. */
export function workByName(book: Asked, works: readonly Work[]): Work | undefined {
  const same = works.filter(
    (work) => sameTitle(book.title, work.title) && sharesAuthor(book, work),
  );
  return same.find(({ cover_i }) => cover_i) ?? same[0];
}

/** The first author that names one person. */
export function namedAuthor({ authors }: Asked): string | undefined {
  return authors.find((name) => nameKey(name).surname && !nameKey(name).shared);
}

function sameTitle(one: string, other: string): boolean {
  const [a, b] = [titleKey(one), titleKey(other)];
  return a.key === b.key && a.volume === b.volume && agree(a.subtitle, b.subtitle);
}

function sharesAuthor({ authors }: Asked, work: Work): boolean {
  const theirs = work.author_name.flatMap((name) => authorNames(name)).map((name) => nameKey(name));
  return authors
    .map((name) => nameKey(name))
    .some((a) =>
      theirs.some(
        (b) =>
          !a.shared &&
          a.surname === b.surname &&
          agree(a.initial, b.initial) &&
          agree(a.given, b.given) &&
          agree(a.middleInitial, b.middleInitial) &&
          agree(a.generation, b.generation),
      ),
    );
}

function agree(one: string, other: string): boolean {
  return !one || !other || one === other;
}
