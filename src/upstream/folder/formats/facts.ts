import type { Column, Contributor, Series } from '../../../opds/model.js';
import { descriptionText } from '../../../opds/parse/html-to-text.js';
import { publicationDate } from '../../../opds/values/dates.js';
import { compact, decimal, listOf, uniqueBy } from '../../../opds/values/field-values.js';
import { languageTag } from '../../../opds/values/language-tag.js';
import { line } from '../../../opds/values/plain-text.js';
import type { Facts } from './contents.js';

type Text = string | undefined;

/** A file's fields as it spells them. */
export interface Stated {
  readonly title?: Text;
  readonly authors?: readonly Text[];
  readonly contributors?: readonly { readonly name: Text; readonly role: Text }[];
  readonly series?: Text;
  readonly position?: Text;
  /** The year in which the series' run began. */
  readonly since?: number;
  readonly languages?: readonly Text[];
  /** As `scheme:value`, or bare. */
  readonly identifiers?: readonly Text[];
  readonly subjects?: readonly Text[];
  /** Plain text or HTML. */
  readonly description?: Text;
  readonly publisher?: Text;
  readonly issued?: Text;
  readonly rights?: Text;
  readonly numberOfPages?: number;
  /** In half stars, from 1 to 10. */
  readonly calibreRating?: number;
  readonly columns?: readonly { readonly name: Text; readonly value: Text }[];
}

// The facts of every file are held in memory.
const LONGEST_LINE = 1000;
const LONGEST_DESCRIPTION = 20_000;
const MOST_VALUES = 100;

/** What Calibre, in its commonest languages, and Sigil write for an empty field. */
const NOTHING =
  /^(unknown( author)?|unbekannt|inconnu(\(e\)|e)?|desconocido|sconosciuto|onbekend|desconhecido|nieznany|неизвестн(ый|о)( автор)?|未知|\[(no data|(main )?title here)\])$/i;
const ISBN = /^(?:urn:)?(?:e?isbn(?:-?1[03])?[:\s]*)*(97[89]\d{10}|\d{9}[\dx])$/i;
const UUID = /^(?:(?:urn|uuid|calibre):)*\{?([\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})\}?$/i;
/** Others number a book within one library, or give away where the file was made. */
const PUBLIC_IDENTIFIER = /^(urn:)?(doi|issn|asin|amazon|goodreads|google|oclc|lccn):\S+$/i;

export function factsOf(stated: Stated): Facts {
  const description = stated.description?.slice(0, LONGEST_DESCRIPTION);
  return compact({
    title: value(stated.title),
    authors: listOf(values(stated.authors).map((name) => ({ name }))),
    contributors: listOf(stated.contributors?.slice(0, MOST_VALUES).map(contributor)),
    series: seriesOf(stated),
    languages: listOf(values(values(stated.languages).map(languageTag))),
    identifiers: listOf(values(values(stated.identifiers).map(identifier))),
    subjects: listOf(values(stated.subjects).map((name) => ({ name }))),
    description: (description && descriptionText(description, 'text')) || undefined,
    publisher: value(stated.publisher),
    issued: publicationDate(value(stated.issued)),
    rights: value(stated.rights),
    numberOfPages: stated.numberOfPages,
    rating: starsOf(stated.calibreRating),
    columns: listOf(stated.columns?.slice(0, MOST_VALUES).map(column)),
  });
}

function value(text: Text): Text {
  const flat = oneLine(text);
  return flat && !NOTHING.test(flat) ? flat : undefined;
}

function oneLine(text: Text): Text {
  return line(text?.trim().slice(0, LONGEST_LINE).replace(/\s+/g, ' '));
}

function values(texts: readonly Text[] = []): string[] {
  const present = texts.slice(0, MOST_VALUES).flatMap((text) => value(text) ?? []);
  return uniqueBy(present, (text) => text);
}

function contributor(stated: { name: Text; role: Text }): Contributor | undefined {
  const name = value(stated.name);
  return name && stated.role ? { name, role: stated.role } : undefined;
}

function starsOf(halfStars = 0): number | undefined {
  return halfStars > 0 ? Math.min(halfStars, 10) / 2 : undefined;
}

function column(stated: { name: Text; value: Text }): Column | undefined {
  const [name, text] = [oneLine(stated.name), oneLine(stated.value)];
  return name && text ? { name, value: text } : undefined;
}

function seriesOf({ series, position, since }: Stated): Series | undefined {
  const name = value(series);
  return name ? compact({ name, position: decimal(value(position)), since }) : undefined;
}

function identifier(text: string): Text {
  const uuid = UUID.exec(text)?.[1];
  if (uuid) return `urn:uuid:${uuid.toLowerCase()}`;
  const isbn = ISBN.exec(text.replace(/(?<=\d)[\p{Pd} ](?=[\dx])/giu, ''))?.[1];
  if (isbn) return `urn:isbn:${isbn.toUpperCase()}`;
  return PUBLIC_IDENTIFIER.test(text) ? text : undefined;
}
