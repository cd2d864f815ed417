import { childText } from '../../../../opds/parse/xml/xml-element.js';
import { wholeNumber } from '../../../../opds/values/field-values.js';
import type { Facts } from '../contents.js';
import { factsOf } from '../facts.js';
import { all, findElement, texts } from '../xml.js';

export interface ComicInfo {
  readonly facts: Facts;
  /** Counted from 0. */
  readonly frontCover?: number;
}

const ROLES = {
  penciller: 'penciler',
  inker: 'inker',
  colorist: 'colorist',
  letterer: 'letterer',
  coverartist: 'artist',
  editor: 'editor',
  translator: 'translator',
};

/** Volumes from this number on are the year in which a run began. */
const FIRST_YEAR = 1800;

/** https://anansi-project.github.io/docs/comicinfo/documentation */
export function readComicInfo(text: string): ComicInfo {
  const info = findElement(text, 'comicinfo');
  if (!info) return { facts: {} };
  const field = (name: string): string | undefined => childText(info, name);
  const list = (name: string): string[] => field(name)?.split(/,(?! ?[JS]r\b)/) ?? [];
  const volume = wholeNumber(field('volume'));
  const isYear = volume !== undefined && volume >= FIRST_YEAR;
  const cover = all(info, 'page').find(({ attributes }) => attributes.type === 'FrontCover');
  const facts = factsOf({
    title: field('title'),
    authors: list('writer'),
    contributors: Object.entries(ROLES).flatMap(([element, role]) =>
      list(element).map((name) => ({ name, role })),
    ),
    series: field('series'),
    position: field('number') ?? (isYear ? undefined : volume?.toString()),
    since: isYear ? volume : undefined,
    languages: [field('languageiso')],
    identifiers: [field('gtin')],
    subjects: [...list('genre'), ...list('tags')],
    description: texts(info, 'summary')[0],
    publisher: field('publisher'),
    // An unknown part is -1, at which reading a date stops.
    issued: wholeNumber(field('year'), 1) ? ['year', 'month', 'day'].map(field).join('-') : '',
  });
  return { facts, frontCover: wholeNumber(cover?.attributes.image) };
}
