import type { ListedCorrection } from '../../aggregate/library/corrections/corrections.js';
import { lastingSlugOf } from '../../base/lasting-slug.js';
import type { Catalog } from '../catalog.js';
import type { CorrectionBody } from './correction-body.js';

/** A correction as the owner gave it, and what its books were called then. */
export type CorrectionItem = CorrectionBody & {
  readonly id: string;
  readonly titles: readonly string[];
  readonly created: string;
};

export function itemOf({ sources }: Catalog, correction: ListedCorrection): CorrectionItem {
  const { id, titles, createdAt } = correction;
  const sourceOf = (lastingSlug: string): string =>
    sources.all.find(({ source }) => lastingSlugOf(source) === lastingSlug)?.source.slug ??
    lastingSlug;
  return {
    id,
    ...bodyOf(correction, sourceOf),
    titles,
    created: new Date(createdAt).toISOString(),
  };
}

function bodyOf(
  given: ListedCorrection,
  sourceOf: (lastingSlug: string) => string,
): CorrectionBody {
  switch (given.kind) {
    case 'edit':
      return { kind: given.kind, book: given.book, fields: given.fields };
    case 'hide':
      return { kind: given.kind, book: given.book };
    case 'split':
      return { kind: given.kind, book: given.book, source: sourceOf(given.source) };
    case 'rename':
      return { kind: given.kind, field: given.field, from: given.from, to: given.to };
    default:
      return { kind: given.kind, books: [...given.books] };
  }
}
