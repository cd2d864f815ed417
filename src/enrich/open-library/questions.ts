import type { Found } from './answers.js';
import { isbnSearch, nameSearch } from './client.js';
import { factsOf } from './facts.js';
import { type Asked, namedAuthor, type Work, workByIsbn, workByName } from './works.js';

interface Question {
  readonly id: string;
  readonly book: Asked;
  by: 'isbn' | 'name';
  /** How many requests that asked it have failed. */
  failures: number;
  /** Other requests have succeeded since it first failed, so the server is not simply down. */
  isSuspect?: boolean;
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
const MOST_FAILURES = 3;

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
    this.#waiting.set(id, { id, book, by: isbns.length > 0 ? 'isbn' : 'name', failures: 0 });
    const [oldest = ''] = this.#waiting.keys();
    if (this.#waiting.size > MOST_WAITING) this.#waiting.delete(oldest);
  }

  dropAnswered(isAnswered: (id: string, book: Asked) => boolean): void {
    for (const { id, book } of this.#waiting.values()) {
      if (isAnswered(id, book)) this.#waiting.delete(id);
    }
  }

  /** Sends the batch's books to the back, since one of them may be what makes the search fail. */
  postpone({ ids }: Batch): void {
    for (const id of ids) {
      const question = this.#waiting.get(id);
      if (question) question.failures++;
    }
  }

  noteSuccess(): void {
    for (const question of this.#waiting.values()) question.isSuspect = question.failures > 0;
  }

  /** Whether the search fails on this one book. More tries would only make the others wait. */
  isHopeless({ ids: [id = '', ...others] }: Batch): boolean {
    const { isSuspect = false, failures = 0 } = this.#waiting.get(id) ?? {};
    return others.length === 0 && isSuspect && failures >= MOST_FAILURES;
  }

  /** Of the books that have failed least. ISBNs come first, since one request settles many. */
  next(): Batch | undefined {
    const all = [...this.#waiting.values()];
    const fewest = Math.min(...all.map(({ failures }) => failures));
    const due = all.filter(({ failures }) => failures === fewest);
    const numbered = due.filter(({ by }) => by === 'isbn');
    // Each failure halves the batches, until the book that causes it is alone.
    const most = Math.ceil(Math.min(numbered.length, ISBNS_PER_REQUEST) / (fewest > 0 ? 2 : 1));
    if (numbered.length > 0) return isbnBatch(numbered.slice(0, most));
    return due[0] && nameBatch(due[0]);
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
