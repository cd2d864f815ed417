import { hash } from 'node:crypto';

const LONGEST_AUTHOR = 30;
const LONGEST_TITLE = 60;
/** More than any name that is left whole, so that a huge title costs nothing. */
const LONGEST_READ = 1000;
const MARK_LENGTH = 6;
/** Of the room in a shortened name, as a volume's number stands at the end. */
const SHARE_OF_END = 0.3;
/** Most names are, and this is much quicker than making them so. */
const PLAINLY_LEGAL = /^(?:[\w(),#'&-]{1,40}\.? ){0,20}[\w(),#'&-]{1,40}$/;
const DEVICE_ON_WINDOWS = /^(con|prn|aux|nul|com\d|lpt\d)(?=$|\.)/i;

/** "Author - Title", without an extension, and legal on every file system that readers use. */
export function bookFileName(title: string, author = ''): string {
  const byline = author.length > LONGEST_AUTHOR ? cut(author, LONGEST_AUTHOR) : legal(author);
  const name = fitted(legal(title), LONGEST_TITLE, countCharacters);
  if (byline) return name ? `${byline} - ${name}` : byline;
  return name.replace(DEVICE_ON_WINDOWS, '$1_') || 'Book';
}

/** A name that is too long keeps its start and its end, and gets a mark to keep it from others. */
export function fitted(name: string, room: number, sizeOf: (text: string) => number): string {
  if (sizeOf(name) <= room) return name;
  const mark = ` ${hash('sha256', name, 'hex').slice(0, MARK_LENGTH)}`;
  const gap = ' - ';
  const characters = [...name];
  const left = room - mark.length - gap.length;
  const end = leading(characters.toReversed(), left * SHARE_OF_END, sizeOf).reverse();
  const start = leading(characters, left - sizeOf(end.join('')), sizeOf);
  return `${start.join('').trimEnd()}${gap}${end.join('').trimStart()}${mark}`;
}

function leading(characters: string[], room: number, sizeOf: (text: string) => number): string[] {
  let size = 0;
  const tooMany = characters.findIndex((character) => {
    size += sizeOf(character);
    return size > room;
  });
  return tooMany < 0 ? characters : characters.slice(0, tooMany);
}

function countCharacters(text: string): number {
  return /[\ud800-\udfff]/.test(text) ? [...text].length : text.length;
}

function cut(text: string, longest: number): string {
  return trimmed([...spaced(text)].slice(0, longest).join(''));
}

function legal(text: string): string {
  return PLAINLY_LEGAL.test(text) ? text : trimmed(spaced(text));
}

function spaced(text: string): string {
  const read =
    text.length > 2 * LONGEST_READ ? text.slice(0, LONGEST_READ) + text.slice(-LONGEST_READ) : text;
  return read.replace(/[\p{Cc}\p{Cf}\p{Cs}\s"*/:;<>?\\|%]+/gu, ' ');
}

function trimmed(text: string): string {
  return text.replace(/^[. ]+|[. ]+$/g, '');
}
