import { formatOfName } from './file-formats.js';
import { GIVEN_NAMES } from './given-names.js';
import type { Series } from './model.js';

export interface NamedFile {
  readonly title: string;
  /** As written, so perhaps inverted, or several. */
  readonly author?: string;
  readonly series?: Series;
  readonly year?: number;
}

const LONGEST = 300;
const DASH = / [-–—] /;
/** What shops, scanners and browsers leave at the end of a name. */
const TAG =
  / ?[([](?:((?:1[5-9]|20)\d\d)|retail|digital|e-?book|epub|mobi|azw3|pdf|ocr|scan|v\d\.\d+)[)\]]$/i;
const COMIC = /^cb[zr7t]$/;
/** "Saga 012", "Saga #12", "Berserk v03", "Berserk Vol. 3 Ch. 20". */
const ISSUE =
  /^(.+?)(?: -|,)? (?:#|v|c|t|(?:vol(?:ume)?|tome|ch(?:apter)?|issue)\.? ?)?(\d{1,4}(?:\.\d+)?)(?: |$)/i;
/** "Discworld 04" and "[Discworld #4]", between the author and the title. */
const PLACE = /^\[?(\D.*?),? (?:#|Book )?(\d{1,3}(?:\.\d+)?)\]?$/;
const PART = /^(?:\d|(?:part|book|vol|volume|chapter|issue|tome|band)\b)/i;
const TITLE_WORD =
  /^(?:the|an?|of|in|on|to|for|at|from|with|is|my|your|you|how|what|why|who|no|not|die|das|eine?|les|une?|los|las|il|het)$/;
const NAME_WORD = /^(?:van|von|der|den|de|del|di|da|dos|du|la|le|y|and|&|et|al)$/;
const INITIALS = /^(?:\p{Lu}\.-?)+(?:\p{Lu}\p{Ll}*)?$/u;

export function withoutExtension(name: string): string {
  const format = formatOfName(name);
  return (format && name.slice(0, -format.extension.length - 1)) || name;
}

/**
 * Reads "Author - Title.ext" and Calibre's "Title - Author.ext". The `hints` are texts that may be
 * the author's name, such as the folders above the file. `lean` is added to `authorSide`.
 */
export function readFileName(name: string, hints: readonly string[] = [], lean = 0): NamedFile {
  const stem = withoutExtension(name).slice(0, LONGEST);
  const text = (stem.includes(' ') ? stem : stem.replaceAll('_', ' ')).replace(/\s+/g, ' ').trim();
  const isComic = COMIC.test(formatOfName(name)?.name ?? '');
  if (isComic && ISSUE.test(text)) return readComic(text);
  // "Batman - Year One" names no author.
  if (isComic && !text.split(DASH).some(isClearlyName)) return { title: text || name };
  const { bare, year } = withoutTags(text);
  const { author, rest } = withoutAuthor(bare.split(DASH), hints, lean);
  const [, series, position] = (author && rest.length > 1 && PLACE.exec(rest[0] ?? '')) || [];
  return {
    title: rest.slice(series ? 1 : 0).join(' - ') || name,
    author,
    series: series ? { name: series, position: Number(position) } : undefined,
    year,
  };
}

/** Above 0 if the author seems to come first, below if last, and the further the surer. */
export function authorSide(name: string): number {
  const parts = withoutExtension(name).slice(0, LONGEST).split(DASH);
  const [first = '', last = ''] = [parts[0], parts.at(-1)];
  const [leading, trailing] = [nameLikelihood(first, []), nameLikelihood(last, [])];
  return Math.max(leading, 0) - Math.max(trailing, 0);
}

export function isClearlyName(text: string): boolean {
  return nameLikelihood(text, []) >= 4;
}

function withoutTags(text: string): { bare: string; year?: number } {
  const tag = TAG.exec(text);
  if (!tag?.index) return { bare: text };
  const { bare, year } = withoutTags(text.slice(0, tag.index));
  return { bare, year: tag[1] ? Number(tag[1]) : year };
}

/** The brackets of a comic hold its year, and then who scanned it. */
function readComic(text: string): NamedFile {
  const year = /\(((?:19|20)\d\d)\)/.exec(text)?.[1];
  const title = text.replace(/(?<=\d) [([].*[)\]]$/, '').replace(/^\[[^\]]*\] (?=\S)/, '');
  const [, name, position] = ISSUE.exec(title) ?? [];
  const [, regular] = /^(.+) (?:Annual|Special)$/i.exec(name ?? '') ?? [];
  const series = regular ? { name: regular } : name && { name, position: Number(position) };
  return { title, series: series || undefined, year: year ? Number(year) : undefined };
}

function withoutAuthor(
  parts: readonly string[],
  hints: readonly string[],
  lean: number,
): { author?: string; rest: readonly string[] } {
  const [first = '', last = ''] = [parts[0], parts.at(-1)];
  if (parts.length === 1) {
    const [, title, by = ''] = /^(.+) by (.+)$/.exec(first) ?? [];
    return title && nameLikelihood(by, hints) > 2 ? { author: by, rest: [title] } : { rest: parts };
  }
  const [leading, trailing] = [nameLikelihood(first, hints), nameLikelihood(last, hints)];
  if (Math.max(leading, trailing) < (PART.test(last) ? 2 : 0)) return { rest: parts };
  return leading + lean >= trailing
    ? { author: first, rest: parts.slice(1) }
    : { author: last, rest: parts.slice(0, -1) };
}

/** Below 0 for what can't be a name. */
function nameLikelihood(text: string, hints: readonly string[]): number {
  if (/[\d:!?#]/.test(text) || !/\p{L}/u.test(text)) return -1;
  const words = text.split(/,? /);
  const folded = words.map(plain);
  const isHinted = hints.some((hint) => sameWords(plain(hint).split(/,? /), folded));
  if (/^unknown$/i.test(text)) return 9;
  const given = folded[text.includes(',') && words.length < 4 ? 1 : 0] ?? '';
  const isSmall = (word: string): boolean => /^\p{Ll}/u.test(word) && !NAME_WORD.test(word);
  const signs: [boolean, number][] = [
    [words.some((word) => INITIALS.test(word)), 4],
    [words.length > 1 && GIVEN_NAMES.has(given), 3],
    // A folder may as well be named after the title, so this outweighs only the weak signs.
    [isHinted, 2.5],
    [words.length === 2 || words.length === 3, 1],
    [folded.includes('and'), -1],
    [words.length > 4 && !/[&,;]/.test(text), -2],
    [/^\p{Lu}/u.test(text) && words.some(isSmall), -2],
    [/['’]s\b/.test(text), -4],
    [PART.test(text) || folded.some((word) => TITLE_WORD.test(word)), -5],
  ];
  return signs.reduce((sum, [shows, weight]) => sum + (shows ? weight : 0), 0);
}

function sameWords(one: readonly string[], other: readonly string[]): boolean {
  return one.length === other.length && one.every((word) => other.includes(word));
}

function plain(text: string): string {
  return text.toLowerCase().normalize('NFD').replace(/\p{M}/gu, '');
}
