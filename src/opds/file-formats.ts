import type { Link } from './model.js';
import { remembered } from './values/remembered.js';

export interface FileFormat {
  /** Lower case, as used in facets and URLs. */
  readonly name: string;
  readonly extension: string;
  /** The media type that readers know it by. */
  readonly type: string;
}

const format = (name: string, extension: string, type: string, ...aliases: string[]) => ({
  format: { name, extension, type },
  types: [type, ...aliases],
});

// In order of preference: readers that sync take the first file that they can open.
// Stored cards hold formats by their place, so a new one goes last.
const KNOWN = [
  format('epub', 'epub', 'application/epub+zip', 'application/epub'),
  format('kepub', 'kepub.epub', 'application/kepub+zip', 'application/x-kobo-epub+zip'),
  format(
    'azw3',
    'azw3',
    'application/x-mobi8-ebook',
    'application/vnd.amazon.mobi8-ebook',
    'application/azw3',
  ),
  format('mobi', 'mobi', 'application/x-mobipocket-ebook', 'application/x-mobi'),
  format('azw', 'azw', 'application/vnd.amazon.ebook'),
  format(
    'fb2',
    'fb2',
    'application/x-fictionbook+xml',
    'text/fb2+xml',
    'application/fb2',
    'application/fb2+xml',
    'application/x-fictionbook',
    'application/x-fb2',
  ),
  format('fb2.zip', 'fb2.zip', 'application/fb2+zip', 'application/x-zip-compressed-fb2'),
  format('cbz', 'cbz', 'application/vnd.comicbook+zip', 'application/x-cbz'),
  format('cbr', 'cbr', 'application/vnd.comicbook-rar', 'application/x-cbr'),
  format('cb7', 'cb7', 'application/x-cb7'),
  format('cbt', 'cbt', 'application/x-cbt'),
  format('pdf', 'pdf', 'application/pdf', 'application/x-pdf'),
  format(
    'djvu',
    'djvu',
    'image/vnd.djvu',
    'image/x-djvu',
    'application/djvu',
    'image/vnd.djv',
    'image/vnd.djvu+multipage',
  ),
  format('docx', 'docx', 'application/vnd.openxmlformats-officedocument.wordprocessingml.document'),
  format('doc', 'doc', 'application/msword'),
  format('odt', 'odt', 'application/vnd.oasis.opendocument.text'),
  format('rtf', 'rtf', 'application/rtf', 'text/rtf'),
  format('rtf.zip', 'rtf.zip', 'application/rtf+zip'),
  format('chm', 'chm', 'application/vnd.ms-htmlhelp', 'application/x-chm'),
  format('txt', 'txt', 'text/plain'),
  format('txt.zip', 'txt.zip', 'application/txt+zip'),
  format('html', 'html', 'text/html'),
  format('xhtml', 'xhtml', 'application/xhtml+xml'),
  format('html.zip', 'html.zip', 'application/html+zip'),
  format('m4b', 'm4b', 'audio/mp4', 'audio/x-m4b'),
  format('mp3', 'mp3', 'audio/mpeg', 'audio/mp3'),
  format('zim', 'zim', 'application/x-zim'),
  format('acsm', 'acsm', 'application/vnd.adobe.adept+xml'),
  format('lcpl', 'lcpl', 'application/vnd.readium.lcp.license.v1.0+json'),
  format('zip', 'zip', 'application/zip', 'application/x-zip-compressed'),
  format('rar', 'rar', 'application/vnd.rar', 'application/x-rar-compressed', 'application/x-rar'),
  format('pdb', 'pdb', 'application/vnd.palm', 'application/x-palm-database'),
  format('azw4', 'azw4', 'application/x-azw4'),
  format('kfx', 'kfx', 'application/x-kfx-ebook'),
  format('lit', 'lit', 'application/x-ms-reader'),
  format('lrf', 'lrf', 'application/x-sony-bbeb'),
  format('xps', 'xps', 'application/oxps', 'application/vnd.ms-xpsdocument'),
  format('m4a', 'm4a', 'audio/x-m4a', 'audio/m4a'),
  format('ogg', 'ogg', 'audio/ogg'),
  format('opus', 'opus', 'audio/opus'),
  format('flac', 'flac', 'audio/flac', 'audio/x-flac'),
  format('aac', 'aac', 'audio/aac'),
  format('7z', '7z', 'application/x-7z-compressed'),
];

export const FILE_FORMATS: readonly FileFormat[] = KNOWN.map((known) => known.format);

const BY_TYPE = new Map(KNOWN.flatMap(({ format, types }) => types.map((type) => [type, format])));
const BY_NAME = new Map(FILE_FORMATS.map((each) => [each.name, each]));
const BY_EXTENSION = new Map(FILE_FORMATS.map((each) => [each.extension, each]));

/** These name a container, so anything else that names a format says more. */
const CONTAINERS = new Set(['zip', 'rar', '7z']);
const COMICS = ['cbz', 'cbr', 'cb7', 'cbt'];
/** Servers give the type of one of these to its relatives. */
const FAMILIES = [
  ['epub', 'kepub'],
  ['mobi', 'azw', 'azw3', 'azw4', 'kfx'],
  COMICS,
  ['m4b', 'm4a', 'mp3', 'aac', 'ogg', 'opus', 'flac'],
  ['doc', 'docx'],
];
const FAMILY_OF = new Map(FAMILIES.flatMap((names) => names.map((name) => [name, names])));
/** The page about a file is often named after it, and so is the licence for it. */
const TAKEN_AT_THEIR_WORD = new Set(['html', 'xhtml', 'acsm', 'lcpl', 'kepub']);
/** As in `/get/azw3/7/library`. */
const TELLING_SEGMENTS = 4;

const withoutParameters = remembered((type) => type.replace(/;.*/s, '').trim().toLowerCase());

export function bareType(type: string | undefined): string {
  return type ? withoutParameters(type) : '';
}

export function formatOfName(fileName: string): FileFormat | undefined {
  if (!fileName.includes('.')) return undefined;
  const name = fileName.toLowerCase();
  const last = name.lastIndexOf('.');
  const double = name.lastIndexOf('.', last - 1);
  const extension = name.slice(last + 1);
  return (
    (double >= 0 ? BY_EXTENSION.get(name.slice(double + 1)) : undefined) ??
    BY_EXTENSION.get(extension) ??
    BY_NAME.get(extension)
  );
}

/** The type is believed, unless the URL or the link's title is more exact, or both deny it. */
export function formatOf(link: Pick<Link, 'href' | 'type' | 'title'>): FileFormat | undefined {
  const declared = BY_TYPE.get(link.type ?? '') ?? BY_TYPE.get(bareType(link.type));
  if (declared && isBeyondDoubt(declared, link)) return declared;
  const path = link.href.replace(/[?#].*/s, '');
  const titled = link.title ? formatOfTitle(link.title) : undefined;
  if (declared?.name === 'epub' && /\bkepub\b/i.test(`${path} ${titled?.name}`)) {
    return BY_NAME.get('kepub');
  }
  const named = formatOfName(path);
  if (named && named === declared && !CONTAINERS.has(named.name)) return named;
  const inUrl = named ?? formatInUrl(path, link.href.slice(path.length + 1));
  const hints = [named, titled, inUrl].filter((hint) => hint !== undefined);
  if (!declared || CONTAINERS.has(declared.name)) return contentOf(declared, named, hints);
  if (titled === inUrl && titled && !CONTAINERS.has(titled.name)) return titled;
  return relativeOf(declared, named, hints) ?? declared;
}

/** Only a title or the word "kepub" could make the two commonest formats something else. */
function isBeyondDoubt({ name }: FileFormat, link: Pick<Link, 'href' | 'title'>): boolean {
  if (TAKEN_AT_THEIR_WORD.has(name)) return true;
  return !link.title && (name === 'pdf' || (name === 'epub' && !/kepub/i.test(link.href)));
}

/** Plain text is the type of whatever a server doesn't know, and FB2's stand for it zipped or not. */
function relativeOf(
  declared: FileFormat,
  named: FileFormat | undefined,
  hints: readonly FileFormat[],
): FileFormat | undefined {
  const isFb2 = [declared, named].every((each) => each?.name.startsWith('fb2'));
  if (declared.name === 'txt' || isFb2) return named;
  return hints.find(({ name }) => FAMILY_OF.get(declared.name)?.includes(name));
}

/** For a file whose type says no more than that it is an archive, if that. */
function contentOf(
  container: FileFormat | undefined,
  named: FileFormat | undefined,
  hints: readonly FileFormat[],
): FileFormat | undefined {
  const exact = hints.find(({ name }) => !CONTAINERS.has(name));
  if (!exact) return named ?? container ?? hints[0];
  // A zipped FB2 is often titled FB2.
  const isZipped = exact !== named && (named ?? container)?.name === 'zip';
  return (isZipped && BY_NAME.get(`${exact.name}.zip`)) || exact;
}

/** A file's name, a format's, or a label that opens or ends with one: "Download AZW3". */
function formatOfTitle(title: string): FileFormat | undefined {
  const words = title.match(/[a-z\d]+(?:\.zip)?/gi) ?? [];
  const capitals = [words[0], words.at(-1)].filter((word) => word === word?.toUpperCase());
  const labels = [title, ...capitals].map((label) => BY_NAME.get(label?.toLowerCase() ?? ''));
  return labels[0] ?? formatOfName(title) ?? labels.find(Boolean);
}

/** For a URL without an extension: `/download/7/azw3/`, `?type=azw3` or `?file=a.azw3`. */
function formatInUrl(path: string, query: string): FileFormat | undefined {
  const named = (part = '') => BY_NAME.get(part.toLowerCase()) ?? formatOfName(part);
  let found: FileFormat | undefined;
  for (const pair of query ? query.split('&') : [])
    found ??= named(pair.slice(pair.indexOf('=') + 1));
  const segments = path.split('/');
  const first = Math.max(3, segments.length - TELLING_SEGMENTS);
  for (let at = segments.length - 1; !found && at >= first; at--) found = named(segments[at]);
  return found;
}

/** Takes the name of one of `FILE_FORMATS`. */
export function isComicFormat(name: string): boolean {
  return COMICS.includes(name);
}

export function withoutExtension(name: string): string {
  const format = formatOfName(name);
  return (format && name.slice(0, -format.extension.length - 1)) || name;
}
