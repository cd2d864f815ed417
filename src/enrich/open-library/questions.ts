import type { Found } from './answers.js';
import { isbnSearch, nameSearch } from './client.js';
import { factsOf } from './facts.js';
import { type Asked, namedAuthor, type Work, workByIsbn, workByName } from './works.js';

interface Question {
  readonly id: string;
  readonly book: Asked;
  by: 'isbn' | 'name';
}

/** What one request asks. */
export interface Batch {
  readonly ids: readonly string[];
  readonly search: Record<string, string>;
  /** What the works settle. A book that its ISBNs didn't find waits to be asked for by name. */
  settle(works: readonly Work[]): Found[];
}

/** A program that pages through the whole library must not turn us into a crawler. */
const MOST_WAITING = 1000;
const ISBNS_PER_REQUEST = 50;
const ISBNS_PER_BOOK = 3;

/** The books that readers have listed, and that Open Library has yet to be asked about. */
export class Questions {
  readonly #waiting = new Map<string, Question>();

  get size(): number {
    return this.#waiting.size;
  }

  /** With neither an ISBN nor an author, no answer could be told from a namesake. */
  add(id: string, { title, authors, isbns }: Asked): void {
    const book = { title, authors, isbns };
    if (this.#waiting.has(id) || (isbns.length === 0 && !namedAuthor(book))) return;
    this.#waiting.set(id, { id, book, by: isbns.length > 0 ? 'isbn' : 'name' });
    const [oldest = ''] = this.#waiting.keys();
    if (this.#waiting.size > MOST_WAITING) this.#waiting.delete(oldest);
  }

  dropAnswered(isAnswered: (id: string, book: Asked) => boolean): void {
    for (const { id, book } of this.#waiting.values()) {
      if (isAnswered(id, book)) this.#waiting.delete(id);
    }
  }

  /** ISBNs come first, since one request settles many of them. */
  next(): Batch | undefined {
    const all = [...this.#waiting.values()];
    const numbered = all.filter(({ by }) => by === 'isbn');
    if (numbered.length > 0) return isbnBatch(numbered);
    return all[0] && nameBatch(all[0]);
  }
}

function isbnBatch(waiting: readonly Question[]): Batch {
  const isbns: string[] = [];
  const asked: Question[] = [];
  for (const question of waiting) {
    const own = question.book.isbns.slice(0, ISBNS_PER_BOOK);
    if (isbns.length + own.length > ISBNS_PER_REQUEST) break;
    isbns.push(...own);
    asked.push(question);
  }
  return {
    ids: asked.map(({ id }) => id),
    search: isbnSearch([...new Set(isbns)]),
    settle: (works) =>
      asked.flatMap((question) => {
        const work = workByIsbn(question.book, works);
        if (work || !namedAuthor(question.book)) return found(question, work);
        question.by = 'name';
        return [];
      }),
  };
}

function nameBatch(question: Question): Batch {
  return {
    ids: [question.id],
    search: nameSearch(question.book),
    settle: (works) => [found(question, workByName(question.book, works))],
  };
}

function found({ id, book }: Question, work: Work | undefined): Found {
  return { id, book, facts: work && factsOf(work) };
}
