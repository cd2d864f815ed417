import { randomBytes } from 'node:crypto';
import { mkdirSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import {
  byline,
  epubOf,
  fb2,
  mobi,
  opf,
  pdf,
  png,
  rar,
  zip,
} from '../../tests/upstream/folder/little-books.js';
import { scratchDir } from './processes.js';

export const LONG_AGO = new Date('2021-03-04T05:06:07Z');

const BOOKS_AN_AUTHOR = 10;
const LARGE = 300e6;
const COVER = png(600, 900);
const BLURB = 'A story of love and money in a small town. '.repeat(12);
const CHAPTERS = Array.from({ length: 20 }, (_, at) => `chapter-${at}.xhtml`);

const numbered = (count: number, ending: string, content: Buffer): Record<string, Buffer> =>
  Object.fromEntries(Array.from({ length: count }, (_, at) => [`${at}.${ending}`, content]));

/** With a real book's metadata and number of entries. Its text, which no scan reads, is short. */
export function novel(title: string, author: string): Buffer {
  const metadata = `${byline(title, author)}<dc:language>en</dc:language>
    <dc:description>${BLURB}</dc:description><meta name="cover" content="cover"/>`;
  const manifest = `<item id="cover" href="cover.png" media-type="image/png"/>${CHAPTERS.map(
    (name) => `<item id="${name}" href="${name}" media-type="application/xhtml+xml"/>`,
  ).join('')}`;
  const chapters = Object.fromEntries(CHAPTERS.map((name) => [`OPS/${name}`, '<html/>']));
  return epubOf(opf(metadata, manifest), { ...chapters, 'OPS/cover.png': COVER }, 1);
}

/** Six in ten are EPUBs. */
function bookFile(at: number, title: string, author: string): [string, Buffer | string] {
  const info = `<ComicInfo><Title>${title}</Title><Writer>${author}</Writer></ComicInfo>`;
  const names = `<author><nickname>${author}</nickname></author><book-title>${title}</book-title>`;
  switch (at % 10) {
    case 6:
      return ['pdf', pdf(`/Title(${title})/Author(${author})`)];
    case 7:
      return ['mobi', mobi(title, [[100, author]], { cover: COVER })];
    case 8:
      return ['fb2', fb2(names, { cover: COVER })];
    case 9:
      return ['cbz', zip({ 'ComicInfo.xml': info, ...numbered(24, 'png', png(8)) }, 0)];
    default:
      return ['epub', novel(title, author)];
  }
}

function put(path: string, content: Buffer | string): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  utimesSync(path, LONG_AGO, LONG_AGO);
}

/** With a folder for each author. */
export function folderOfBooks(count: number): string {
  const root = scratchDir();
  const word = (number: number): string =>
    String(number).replace(
      /\d/g,
      (digit) => 'ba ke li mo nu ra se ti vo zu'.split(' ')[Number(digit)] ?? '',
    );
  for (let at = 0; at < count; at++) {
    const [title, author] = [
      `The Tale of ${word(at)}`,
      `Ann O${word(Math.floor(at / BOOKS_AN_AUTHOR))}`,
    ];
    const [ending, content] = bookFile(at, title, author);
    put(join(root, author, `${title}.${ending}`), content);
  }
  return root;
}

/** Each in a folder of its own, made when its turn comes. */
export async function* largeFiles(): AsyncGenerator<{ kind: string; root: string }> {
  const { default: sharp } = await import('sharp');
  const raw = { width: 1988, height: 3056, channels: 3 } as const;
  const page = await sharp(randomBytes(raw.width * raw.height * 3), { raw })
    .jpeg()
    .toBuffer();
  const pages = numbered(Math.ceil(LARGE / page.length), 'jpg', page);
  const kinds = {
    CBZ: ['cbz', () => zip(pages, 0)],
    CBR: ['cbr', () => rar(pages)],
    'solid CBR': ['cbr', () => rar(pages, { solid: true })],
    PDF: ['pdf', () => pdf('', Object.values(pages), { ...raw, jpeg: page })],
  } as const;
  for (const [kind, [ending, make]] of Object.entries(kinds)) {
    const root = scratchDir();
    put(join(root, `large.${ending}`), make());
    yield { kind, root };
  }
}
