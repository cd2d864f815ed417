// Whether a held book is the one that a reader listed. It asks less than a merge does, since a
// wrong answer hides no book, but it never guesses at a word.
import { type NameKey, nameKey } from '../aggregate/merge/name-key.js';
import { type TitleKey, titleKey } from '../aggregate/merge/title-key.js';
import type { Metadata } from '../aggregate/metadata/metadata.js';

/** A shorter one is as likely a volume's own name: "Mistborn: The Well of Ascension". */
const DESCRIBING_WORDS = 5;
const SUBTITLE = /^(.+?)(?: ?[:：] ?| [-–—] )(.+)$/;
const OTHER_BOOK =
  /\b(?:graphic|manga|sequel|prequel|companion|workbook|journal|summary|abridged|adapt\w+|screenplay|box(?:ed)? set|young readers)\b/i;

export function splitTitle(title: string): { main: string; subtitle: string } {
  const [, main = title, subtitle = ''] = SUBTITLE.exec(title) ?? [];
  return { main, subtitle };
}

export function shareAuthor(one: readonly string[], other: readonly string[]): boolean {
  const keys = other.map(nameKey);
  return one.map(nameKey).some((a) => !a.shared && keys.some((b) => samePerson(a, b)));
}

function samePerson(a: NameKey, b: NameKey): boolean {
  const parts = ['initial', 'given', 'middleInitial', 'generation'] as const;
  return a.surname === b.surname && parts.every((part) => agree(a[part], b[part]));
}

export function sameTitle(one: Metadata, other: Metadata): boolean {
  const key = titleKey(one.title);
  if (!sameKey(key, titleKey(other.title))) return false;
  // Sites number a series in different orders, so a place counts only where the title is the series'.
  const isSeriesName = [one, other].some(
    ({ series }) => series && titleKey(series.name).key === key.key,
  );
  return !isSeriesName || agree(one.series?.position, other.series?.position);
}

/** Whether `long` is `short` with a subtitle that describes it, or with its series before it. */
export function extendsTitle(long: Metadata, short: Metadata): boolean {
  const { main, subtitle } = splitTitle(long.title);
  const [key, mainKey, subtitleKey] = [titleKey(short.title), titleKey(main), titleKey(subtitle)];
  if (!subtitle || OTHER_BOOK.test(subtitle)) return false;
  const isInSeries = [long, short].some(
    ({ series }) => series && titleKey(series.name).key === mainKey.key,
  );
  if (sameKey(subtitleKey, key)) return isInSeries;
  const isOtherPlace = (long.series?.position ?? 1) !== (short.series?.position ?? 1);
  if (!sameKey(mainKey, key) || key.subtitle || subtitleKey.volume) return false;
  return !(isInSeries && isOtherPlace) && subtitle.split(' ').length >= DESCRIBING_WORDS;
}

function sameKey(a: TitleKey, b: TitleKey): boolean {
  const parts = ['article', 'subtitle', 'remark', 'volume'] as const;
  return a.key === b.key && !a.generic && parts.every((part) => agree(a[part], b[part]));
}

function agree<T>(one: T | undefined, other: T | undefined): boolean {
  return one === other || [one, other].some((value) => value === undefined || value === '');
}
