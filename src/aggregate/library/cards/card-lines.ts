import type { Card, CardHashes } from './card.js';

export type Side = keyof Card;
type Text = Card['text'];

/** JSON arrays, since the names of fields would be half of the text and of the time to read it. */
export const CARD_LINES: { readonly [S in Side]: Format<Card[S]> } = {
  hashes: { write: (hashes) => JSON.stringify(hashesRow(hashes)), read: readHashes },
  text: { write: (text) => JSON.stringify(textRow(text)), read: readText },
};

interface Format<T> {
  write(value: T): string;
  read(line: string): T;
}

/** JSON writes `undefined` in an array as `null`. */
type Parsed<Row> = {
  readonly [At in keyof Row]: undefined extends Row[At] ? NonNullable<Row[At]> | null : Row[At];
};

const hashesRow = (hashes: CardHashes) =>
  [
    hashes.work,
    hashes.identifiers,
    hashes.traits,
    hashes.entryHash,
    hashes.idHash,
    hashes.nameHash,
    hashes.files,
    hashes.uniqueId,
    hashes.formerNameHash,
    hashes.aliases,
  ] as const;

function readHashes(line: string): CardHashes {
  const row: Parsed<ReturnType<typeof hashesRow>> = JSON.parse(line);
  return {
    work: row[0],
    identifiers: row[1],
    traits: row[2],
    entryHash: row[3],
    idHash: row[4],
    nameHash: row[5],
    files: row[6],
    uniqueId: row[7] ?? undefined,
    formerNameHash: row[8] ?? undefined,
    aliases: row[9] ?? [],
  };
}

const textRow = (text: Text) =>
  [
    text.title,
    text.authors,
    text.subjects,
    text.languages,
    text.isbns,
    text.formats,
    text.keywords,
    text.analysed,
    text.publisher,
    text.year,
    text.series,
    text.otherSeries,
    text.rating,
  ] as const;

function readText(line: string): Text {
  const row: Parsed<ReturnType<typeof textRow>> = JSON.parse(line);
  return {
    title: row[0],
    authors: row[1],
    subjects: row[2],
    languages: row[3],
    isbns: row[4],
    formats: row[5],
    keywords: row[6],
    analysed: row[7] ?? undefined,
    publisher: row[8] ?? undefined,
    year: row[9] ?? undefined,
    series: row[10] ?? undefined,
    otherSeries: row[11] ?? undefined,
    rating: row[12] ?? undefined,
  };
}
