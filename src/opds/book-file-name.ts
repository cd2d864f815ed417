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
const BETWEEN_WORDS = /[ \p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]/u;
const LOOSE_END = /[ ,&-]/;
const DEVICE_ON_WINDOWS = /^(con|prn|aux|nul|com\d|lpt\d)(?=$|\.)/i;

/** "Author - Title", without an extension, and legal on every file system that readers use. */
export function bookFileName(title: string, author = ''): string {
  const byline = cut(legal(author), LONGEST_AUTHOR);
  const name = fitted(legal(title), LONGEST_TITLE, countCharacters);
  if (byline) return name ? `${byline} - ${name}` : byline;
  return name.replace(DEVICE_ON_WINDOWS, '$1_') || 'Book';
}

/** A name that is too long keeps its first and last words, and gets a hash to keep it unique. */
export function fitted(name: string, room: number, sizeOf: (text: string) => number): string {
  if (sizeOf(name) <= room) return name;
  const mark = markOf(name);
  const gap = ' - ';
  const characters = [...name];
  const left = room - mark.length - gap.length;
  const end = leadingWords(characters.toReversed(), left * SHARE_OF_END, sizeOf)
    .reverse()
    .join('');
  const start = startOf(characters, left - sizeOf(end), sizeOf);
  return [start, end].filter(Boolean).join(gap) + mark;
}

function markOf(text: string): string {
  return ` ${hash('sha256', text, 'hex').slice(0, MARK_LENGTH)}`;
}

/** Only a first word that is too long by itself is cut. */
function startOf(characters: string[], room: number, sizeOf: (text: string) => number): string {
  const words = leadingWords(characters, room, sizeOf);
  return (words.length > 0 ? words : leading(characters, room, sizeOf)).join('');
}

/** The whole words that fit. In a script without spaces, each character counts as a word. */
function leadingWords(
  characters: string[],
  room: number,
  sizeOf: (text: string) => number,
): string[] {
  const fitting = leading(characters, room, sizeOf);
  const isBoundary = (at: number): boolean =>
    [characters[at - 1], characters[at]].some(
      (side) => side === undefined || BETWEEN_WORDS.test(side),
    );
  let length = fitting.length;
  while (length > 0 && !isBoundary(length)) length--;
  const words = fitting.slice(0, length);
  return words.slice(0, words.findLastIndex((last) => !LOOSE_END.test(last)) + 1);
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

/** Without a gap, since the first ` - ` of a file name is where its author ends. */
function cut(text: string, longest: number): string {
  if (countCharacters(text) <= longest) return text;
  return trimmed(startOf([...text], longest - MARK_LENGTH - 1, countCharacters)) + markOf(text);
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
