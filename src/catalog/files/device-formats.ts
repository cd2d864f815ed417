import { FILE_FORMATS, type FileFormat } from '../../opds/file-formats.js';
import type { Entry, Link } from '../../opds/model.js';
import type { Hrefs } from '../../proxy/links/hrefs.js';
import type { Device } from '../../users/device.js';
import type { ReaderApp } from '../catalog.js';
import { wholeFormat } from './copies.js';

/** What a built-in browser saves and its e-reader opens, the best first. */
export const BROWSER_FORMATS: Partial<Record<ReaderApp, readonly string[]>> = {
  Kobo: ['kepub', 'epub', 'mobi', 'pdf', 'cbz', 'cbr'],
  Kindle: ['mobi', 'azw', 'azw3', 'txt'],
};

/** What `ebook-convert` makes a good book of, the best first. It makes a poor one of a PDF. */
const CONVERTIBLE = ['epub', 'kepub', 'azw3', 'mobi', 'azw', 'fb2', 'docx', 'odt', 'rtf', 'txt'];

/** The names of the formats to offer first, the best first. */
export function wantedFormats(device?: Device, browser: ReaderApp = 'other'): string[] {
  const own = device?.format ? [device.format] : [];
  return [...own, ...(BROWSER_FORMATS[browser] ?? [])];
}

export function formatNamed(name: string | undefined): FileFormat | undefined {
  return FILE_FORMATS.find((format) => format.name === name);
}

export function bestToConvert(formats: readonly string[]): string | undefined {
  return CONVERTIBLE.find((name) => formats.includes(name));
}

/** The format to convert a book to, if one is called for. A kepub is made from an EPUB. */
export function conversionFor(
  formats: readonly string[],
  wanted: readonly string[],
  device?: Device,
): string | undefined {
  const target = wanted[0] === 'kepub' ? 'epub' : wanted[0];
  // A browser is content with any of its formats, while a device's own was chosen.
  const enough = device?.format ? [device.format, target] : wanted;
  const isServed = formats.some((name) => enough.includes(name));
  return isServed || !bestToConvert(formats) ? undefined : target;
}

export interface Preference {
  readonly wanted: readonly string[];
  readonly device?: Device;
  readonly canConvert: boolean;
  readonly isKindle: boolean;
  readonly hrefs: Hrefs;
}

/** Puts the wanted formats first. A merged book also gets a link to the one that can be made. */
export function withWantedFirst(entry: Entry, preference: Preference): Entry {
  const { wanted, isKindle, hrefs } = preference;
  const isMerged = ({ href }: Link): boolean => href.startsWith(hrefs.resource('/get/'));
  const made = madeLink(entry.links.filter(isMerged), entry.links, preference);
  const rank = (link: Link): number => {
    const at = wanted.indexOf(wholeFormat(link)?.name ?? '');
    return at < 0 ? wanted.length : at;
  };
  const links = [...(made ? [made] : []), ...entry.links].sort((a, b) => rank(a) - rank(b));
  // A Kindle opens an AZW3, but its browser saves one only under the older ending.
  const asKindleTakes = (link: Link): Link =>
    isKindle && isMerged(link) ? { ...link, href: link.href.replace(/\.azw3$/, '.azw') } : link;
  return { ...entry, links: links.map(asKindleTakes) };
}

function madeLink(
  merged: readonly Link[],
  all: readonly Link[],
  { wanted, device, canConvert }: Preference,
): Link | undefined {
  const namesOf = (links: readonly Link[]): string[] =>
    links.flatMap((link) => wholeFormat(link)?.name ?? []);
  const [held, offered] = [namesOf(merged), namesOf(all)];
  const isKepub = wanted[0] === 'kepub' && held.includes('epub');
  const name = isKepub ? 'kepub' : canConvert && conversionFor(held, wanted, device);
  const [format, model] = [formatNamed(name || undefined), merged[0]];
  if (!format || !model || offered.includes(format.name)) return undefined;
  const href = model.href.replace(/(\.[^/]*|_fb2_zip)$/, `.${format.extension}`);
  return { rel: model.rel, href, type: format.type, title: format.name.toUpperCase() };
}
