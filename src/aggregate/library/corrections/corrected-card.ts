import { keywords } from '../../../search/text/analyzer.js';
import { type Likeness, likenessOf } from '../../merge/likeness.js';
import type { Card } from '../cards/card.js';
import type { EditedFields } from '../partitions/amendments.js';
import type { Renames } from './renames.js';

type Text = Card['text'];

/** How a copy's likeness changes, as far as its text tells. */
export interface LikenessChange {
  readonly before: Likeness;
  readonly after: Likeness;
}

export function correctedText(text: Text, renames: Renames, edited: EditedFields = {}): Text {
  const { title = text.title, language, summary } = edited;
  const name = edited.series ?? (text.series && renames.nameOf('series', text.series.name));
  const position = edited.position === undefined ? text.series?.position : edited.position;
  return {
    ...text,
    title,
    authors: edited.authors ?? renames.namesOf('author', text.authors),
    subjects: edited.subjects ?? renames.namesOf('subject', text.subjects),
    series: name ? { name, position: position ?? undefined } : undefined,
    otherSeries: text.otherSeries?.map((series) => ({
      ...series,
      name: renames.nameOf('series', series.name),
    })),
    languages: language === undefined ? text.languages : [language].filter(Boolean),
    keywords: summary === undefined ? text.keywords : keywords(summary),
    analysed: title === text.title && language === undefined ? text.analysed : undefined,
  };
}

/** An edit's names as later renames have left them. */
export function renamedFields(fields: EditedFields, later: Renames): EditedFields {
  const { authors, series, subjects } = fields;
  return {
    ...fields,
    ...(authors && { authors: later.namesOf('author', authors) }),
    ...(series && { series: later.nameOf('series', series) }),
    ...(subjects && { subjects: later.namesOf('subject', subjects) }),
  };
}

/** Undefined if the two differ in nothing that the merge rules look at. */
export function likenessChange(before: Text, after: Text): LikenessChange | undefined {
  const telling = ({ title, authors, series, languages }: Text): string =>
    JSON.stringify([title, authors, series?.name, series?.position, languages]);
  if (telling(before) === telling(after)) return undefined;
  const of = (text: Text): Likeness => likenessOf({ id: '', title: text.title, links: [] }, text);
  return { before: of(before), after: of(after) };
}

/** A card's likeness also has what only the entry told, such as its translator, and that stays. */
export function changedLikeness(card: Likeness, { before, after }: LikenessChange): Likeness {
  const traits = Array.from(after.traits, (trait, at) =>
    trait === before.traits[at] ? (card.traits[at] ?? 0) : trait,
  );
  return { ...after, identifiers: card.identifiers, traits };
}
