import { fingerprint } from '../../base/hash.js';
import { FILE_FORMATS } from '../../opds/file-formats.js';
import { withoutExtension } from '../../opds/file-name-title.js';
import { isWholeFile } from '../../opds/links.js';
import type { Entry } from '../../opds/model.js';
import { remembered } from '../../opds/values/remembered.js';
import { fold } from '../../search/text/analyzer.js';
import { authorNames } from '../metadata/author-names.js';
import type { Metadata } from '../metadata/metadata.js';
import { isFromKomga } from '../metadata/server-titles.js';
import { nameKey } from './name-key.js';
import { type TitleKey, titleKey } from './title-key.js';

/** What the merge rules know of a copy. It is all numbers, so that a million fit in memory. */
export interface Likeness {
  /** Of the title and the first author's surname; 0 where those don't name one book. */
  readonly work: number;
  /** ISBNs, and fingerprints of UUIDs and of a file's address without its extension. */
  readonly identifiers: readonly number[];
  /** `TRAIT_COUNT` 32-bit values, laid out as `Trait` says; 0 is unknown. */
  readonly traits: ArrayLike<number>;
}

/** From `volume` on, two known values that differ are a conflict. */
export const Trait = { formats: 0, title: 1, volume: 2 } as const;
export const TRAIT_COUNT = 13;

/** In letters: "Anonymous" has written many a "Cinderella", but one book of a longer title. */
const TELLING_TITLE = 16;
const UUID = /^(?:urn:)?(?:uuid:)?([\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})$/i;
const PLACEHOLDER_UUID = /^(.)(?:\1|-)*$/;
const FORMAT_BITS = new Map(FILE_FORMATS.map(({ name }, at) => [name, 1 << Math.min(at, 31)]));

const authorKey = remembered(nameKey);

export function likenessOf(entry: Entry, metadata: Metadata): Likeness {
  const { series, languages, formats, isbns } = metadata;
  const title = titleKey(metadata.title);
  const author = authorKey(metadata.authors[0] ?? '');
  const position = tellingPosition(entry, metadata, title);
  // "Volume 2" names a book only together with its series.
  const within = title.generic && series && position ? fold(series.name) : '';
  const telling = !author.shared || title.key.length >= TELLING_TITLE;
  const named = author.surname && telling && (!title.generic || within);
  return {
    work: named ? fingerprint(`${title.stem}\n${author.surname}\n${within}`) : 0,
    identifiers: isbns.map(Number).concat(uuids(entry), fileStem(entry)),
    traits: [
      formats.reduce((bits, format) => bits | (FORMAT_BITS.get(format) ?? 0), 0),
      ...[
        title.key,
        title.volume,
        title.article,
        title.subtitle || (entry.subtitle ? titleKey(entry.subtitle).key : ''),
        position,
        languages.length > 1 ? languages.toSorted().join() : (languages[0] ?? ''),
        author.initial,
        author.given,
        author.middleInitial,
        author.generation,
        translator(entry),
        title.remark,
      ].map(trait),
    ],
  };
}

/** Komga only counts the files of a folder, which tells nothing unless they share their title. */
function tellingPosition(entry: Entry, { series }: Metadata, title: TitleKey): string {
  if (series?.position === undefined) return '';
  const isCount =
    isFromKomga(entry) && !title.generic && !titleKey(series.name).key.startsWith(title.key);
  return isCount ? '' : String(series.position);
}

/** A file server lists "Beowulf.epub" and "Beowulf.pdf" apart, and may know no author. */
function fileStem({ id, title, links }: Entry): number[] {
  const isFile = (name: string): boolean =>
    /\.\w{3,4}$/.test(name) && withoutExtension(name) !== name;
  if (!isFile(title) && !isFile(id)) return [];
  const [path = '', query = ''] = links.find(isWholeFile)?.href.split('?', 2) ?? [];
  return isFile(path) ? [fingerprint(`${withoutExtension(path)}?${query}`)] : [];
}

function uuids(entry: Entry): number[] {
  const found: number[] = [];
  for (const text of [entry.id, ...(entry.identifiers?.slice(0, 50) ?? [])]) {
    const uuid = UUID.exec(text)?.[1];
    const mark = uuid && !PLACEHOLDER_UUID.test(uuid) && fingerprint(uuid.toLowerCase());
    if (mark && !found.includes(mark)) found.push(mark);
  }
  return found;
}

function translator(entry: Entry): string {
  const name = entry.contributors?.find(({ role }) => role === 'translator')?.name;
  return name ? nameKey(authorNames(name)[0] ?? '').surname : '';
}

/** FNV-1a. Traits are only compared between likely copies, so 32 bits are plenty. */
function trait(text: string): number {
  if (!text) return 0;
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return hash || 1;
}
