import type { NameKey } from './name-key.js';
import type { TitleKey } from './title-key.js';

/** In letters: "Anonymous" has written many a "Cinderella", but one book of a longer title. */
const TELLING_TITLE = 16;

/** A title of this many letters names its book without any author. */
const UNMISTAKABLE_TITLE = 40;

/** Equal for copies of one title and surname, and 0 where those don't name one book. */
export function workKey(title: TitleKey, author: NameKey, series = ''): number {
  // "Volume 2" names a book only together with its series.
  const within = title.generic ? series : '';
  const shortest = author.surname ? TELLING_TITLE * Number(author.shared) : UNMISTAKABLE_TITLE;
  const isNamed = title.key.length >= shortest && (!title.generic || within);
  return isNamed ? quickHash(`${title.stem}\n${author.surnameConsonants}\n${within}`) : 0;
}

/** 52 bits from two multiplicative hashes. A book has several keys, and SHA-256 would slow a crawl. */
function quickHash(text: string): number {
  let [low, high] = [0x811c9dc5, 0x2545f491];
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    low = Math.imul(low ^ (low >>> 15) ^ code, 0x85ebca6b);
    high = Math.imul(high ^ (high >>> 13) ^ code, 0xc2b2ae35);
  }
  return (high >>> 12) * 2 ** 32 + (low >>> 0);
}
