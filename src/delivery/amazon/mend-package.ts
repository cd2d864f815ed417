import { escapeUTF8 } from 'entities';

const LANGUAGE = /<dc:language\b[^<>]*?(?:\/>|>([^<]*)<\/dc:language>)/g;
const IDENTIFIER = /<dc:identifier\b[^<>]*>/g;
const METADATA_END = /<\/(?:\w+:)?metadata>/;
const DC = 'xmlns:dc="http://purl.org/dc/elements/1.1/"';

/** Amazon rejects a package without a real language, or whose `unique-identifier` names nothing. */
export function mendPackage(
  opf: string,
  book: { readonly id: string; readonly language: string },
): string {
  return withIdentifier(withLanguage(opf, book.language), book.id);
}

function withLanguage(opf: string, language: string): string {
  const sound = opf.replace(LANGUAGE, (element, tag = '') =>
    isLanguage(tag.trim()) ? element : '',
  );
  return sound.search(LANGUAGE) >= 0
    ? sound
    : added(sound, `<dc:language ${DC}>${escapeUTF8(language)}</dc:language>`);
}

/** Of three-letter codes, Amazon knows only those that have no shorter one. */
function isLanguage(tag: string): boolean {
  if (!/^[a-z]{2,3}(-[a-z\d]{2,8})*$/i.test(tag)) return false;
  const [code = ''] = tag.toLowerCase().split('-');
  return code !== 'und' && (code.length === 2 || Intl.getCanonicalLocales(code)[0] === code);
}

function withIdentifier(opf: string, bookId: string): string {
  const [start = ''] = /<(?:\w+:)?package\b[^<>]*>/.exec(opf) ?? [];
  const ids = (opf.match(IDENTIFIER) ?? []).flatMap((tag) => attribute(tag, 'id') ?? []);
  if (!start || ids.includes(attribute(start, 'unique-identifier') ?? '')) return opf;
  const id = ids[0] ?? 'mended-id';
  const named = start
    .replace(/\sunique-identifier\s*=\s*("[^"]*"|'[^']*')/, '')
    .replace(/>$/, () => ` unique-identifier="${id}">`);
  const pointing = opf.replace(start, () => named);
  return ids[0]
    ? pointing
    : added(
        pointing,
        `<dc:identifier ${DC} id="${id}">urn:opds-aggregator:book:${bookId}</dc:identifier>`,
      );
}

/** Amazon rejects a table of contents whose `playOrder` has gaps or goes back. */
export function mendNcx(ncx: string): string {
  const order = /(\splayOrder\s*=\s*["'])([^"']*)/g;
  const numbers = [...ncx.matchAll(order)].map(([, , number]) => Number(number));
  // Two entries for one place share their number, and a list of pages has numbers in between.
  const isSound = numbers.every((number, at) => [0, 1].includes(number - (numbers[at - 1] ?? 0)));
  if (isSound || ncx.includes('<pageList')) return ncx;
  let next = 1;
  return ncx.replace(order, (_, start) => `${start}${next++}`);
}

export function attribute(tag: string, name: string): string | undefined {
  return new RegExp(`\\s${name}\\s*=\\s*["']([^"']*)`).exec(tag)?.[1];
}

function added(opf: string, element: string): string {
  return opf.replace(METADATA_END, (end) => element + end);
}
