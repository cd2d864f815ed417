import { idNumber, spellId, splitFrom, splitId } from '../../identity/book-id.js';
import type { Ledger } from '../../identity/ledger.js';
import type { EditedFields } from '../partitions/amendments.js';
import { renamedFields } from './corrected-card.js';
import type { Correction, Rename } from './correction.js';
import { JoinedIds } from './joined-ids.js';
import { Renames } from './renames.js';

/** What one correction does to some parts, each of them named by its present id. */
export type Step =
  | { readonly kind: 'edit'; readonly parts: string[]; readonly fields: EditedFields }
  | { readonly kind: 'hide' | 'join'; readonly parts: string[] }
  | {
      readonly kind: 'split';
      readonly parts: string[];
      readonly leaving: string[];
      /** Each with what has come loose from it since. */
      readonly staying: string[][];
    };

/** A source's copies of a book, which a split has made a part of their own. */
export interface SplitOff {
  readonly id: string;
  readonly fileName: string;
}

/**
 * The corrections in terms of today's ids. A part is what they work on: a book as the sources give
 * it, or one source's copies that were split off from such a book.
 */
export class Plan {
  readonly renames: Renames;
  /** The oldest first. */
  readonly steps: Step[] = [];
  readonly hidden = new Set<string>();
  /** By the id of each, the book that it was split from. */
  readonly splitOffs = new Map<string, SplitOff & { readonly from: string }>();
  /** Parts that some chain of corrections links. They can only be corrected together. */
  readonly linked = new JoinedIds();
  readonly #ledger: Ledger;
  /** By a book's id and a lasting slug. */
  readonly #cuts = new Map<string, string>();
  /** By part, the positions of its edits among the steps. */
  readonly #edits = new Map<string, number[]>();

  /** The corrections come in their order. */
  constructor(corrections: readonly Correction[], ledger: Ledger) {
    this.#ledger = ledger;
    const renames = corrections.filter((one): one is Correction & Rename => one.kind === 'rename');
    this.renames = new Renames(renames);
    let [later, passed] = [this.renames, 0];
    for (const correction of corrections) {
      if (correction.kind === 'rename') later = new Renames(renames.slice(++passed));
      const step = this.#stepOf(correction, later);
      if (!step) continue;
      for (const part of step.kind === 'edit' ? step.parts : []) {
        this.#edits.set(part, [...(this.#edits.get(part) ?? []), this.steps.length]);
      }
      this.steps.push(step);
      this.linked.join(step.parts);
    }
  }

  /** The part that a source's copy of this book belongs to. */
  partOf(book: string, lastingSlug: string): string {
    return this.#cuts.get(`${book} ${lastingSlug}`) ?? book;
  }

  /** All edits of these parts in one, the latest of each field. */
  editOf(parts: readonly string[]): EditedFields | undefined {
    const numbers = parts.flatMap((part) => this.#edits.get(part) ?? []).sort((a, b) => a - b);
    const edits = numbers.map((at) => this.steps[at]).filter((step) => step?.kind === 'edit');
    return edits.length > 0 ? Object.assign({}, ...edits.map(({ fields }) => fields)) : undefined;
  }

  /** The ids under which a book may be found, the surest first. */
  lineOf(id: string): Iterable<number> {
    return this.splitOffs.has(id) ? [idNumber(id)] : this.#ledger.lineOf(splitFrom(id) ?? id);
  }

  #stepOf(correction: Correction, laterRenames: Renames): Step | undefined {
    const present = (...ids: readonly string[]): string[] => [
      ...new Set(ids.flatMap((id) => this.#presentIds(id, correction.knownBooks))),
    ];
    switch (correction.kind) {
      case 'edit': {
        const fields = renamedFields(correction.fields, laterRenames);
        return { kind: 'edit', parts: present(correction.book), fields };
      }
      case 'hide': {
        const parts = present(...correction.parts);
        for (const part of parts) this.hidden.add(part);
        return { kind: 'hide', parts };
      }
      case 'join':
        return { kind: 'join', parts: present(...correction.books) };
      case 'split': {
        const { source, fileName, staying } = correction;
        const leaving = correction.leaving.flatMap(({ from, id }) => {
          // A part that left whole may have merged with one that stayed since.
          const isCut =
            id !== from || present(...staying).some((one) => present(from).includes(one));
          return isCut ? this.#cut(present(from), source, { id, fileName }) : present(id);
        });
        const origins = correction.leaving.map(({ from }) => from);
        const parts = [...new Set([...leaving, ...present(...staying, ...origins)])];
        const kept = staying.map((id) => present(id).filter((part) => !leaving.includes(part)));
        return { kind: 'split', parts, leaving, staying: kept };
      }
      default:
        return undefined;
    }
  }

  #cut(books: readonly string[], source: string, { id, fileName }: SplitOff): string {
    const [from = ''] = books;
    const own = splitFrom(id) ? id : splitId(id, source);
    this.splitOffs.set(own, { id: own, fileName, from });
    for (const book of books) this.#cuts.set(`${book} ${source}`, own);
    return own;
  }

  /** The book that has taken this one in, and those that have come loose from it since. */
  #presentIds(id: string, knownBooks: number): string[] {
    const ledger = this.#ledger;
    const heirOf = (one: string): string => {
      const heir = [...ledger.lineOf(one)].at(-1);
      return heir === undefined ? one : spellId(heir);
    };
    return [id, ...ledger.offshootsOf(heirOf(id), knownBooks)].map(heirOf);
  }
}
