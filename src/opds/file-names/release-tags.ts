// What scanners, shops, download sites and browsers add to a file's name.

export interface Untagged {
  readonly text: string;
  readonly year?: number;
}

const BRACKET = /\([^()]*\)|\[[^[\]]*\]|\{[^{}]*\}|【[^【】]*】|（[^（）]*）/g;
/** In a comic's name, these brackets tell it from its neighbours. */
const NUMBERING = /^.(?:v|vol\.? ?|volume |tome |part |book |#)\d+(?:\.\d+)?.$/i;
const YEAR = /(?<=\((?:[^()]*[ ,])?)(?:1[5-9]|20)\d\d(?=[-,)])/;
const SITE = String.raw`z-?lib[\w.]*|z-library|1lib\.\w+|b-ok\.\w+|libgen[\w.]*|anna.s archive|(?:www\.)?[\w-]+\.(?:com|org|net)`;
const FORMAT =
  'retail|digital|e-?book|kindle|epub|mobi|azw3?|pdf|ocr|scan(?:s|ned)?|fixed|converted|unabridged';
const BOOK_NUMBER = String.raw`(?:(?:isbn|asin):? ?)?(?:\d[\d-]{8,15}[\dx]|B0\w{8})`;
const TAG_WORD = String.raw`(?:${FORMAT}|${SITE}|${BOOK_NUMBER}|v\d\.\d+|auth\.|eds?\.)`;
/** A book's title may well have brackets, so only known ones go. */
const BOOK_TAG = new RegExp(
  [
    String.raw` ?[([{]${TAG_WORD}(?:,? ${TAG_WORD}){0,3}[)\]}]`,
    // "Title-Some Press (1999)".
    String.raw`(?<=\S)-(?:[^-()]+ )?(?:Press|Springer|Verlag|Publish\w+)\b[^()]*(?= \(\d{4}\))`,
    // "(1999)" and "(1999, Publisher)".
    String.raw` ?[([](?:1[5-9]|20)\d\d(?:, [^()]*)?[)\]]`,
    String.raw`\b(?: -)? (?:B0[A-Z\d]{8}|97[89]\d{10})\b`,
    `(?: - | )(?:${SITE})$|^(?:${SITE}) (?:- )?`,
    // A second download of one file.
    String.raw` \(\d\)$| - copy$`,
  ].join('|'),
  'gi',
);
/** "Title 2019 RETAIL EPUB eBook-GROUP". */
const SCENE_ENDING =
  /(?: ((?:19|20)\d\d))?(?: (?:RETAIL|EPUB|ePub|MOBI|PDF))* (?:RETAIL|EPUB|eBook|eBOOK)-\w+$/;
/** A group or an imprint at either end, unlike "[Discworld 04]", which is a series. */
const GROUP = /^\[[^\]\d]*\] ?(?=\S)|^\([^()\d]+\) (?=.+ - )|(?: ?\[[^\]\d]*\])+$/g;

/** People, and programs, put underscores or dots for spaces. */
export function withSpaces(stem: string): string {
  const hasDots = !/[ _]/.test(stem) && stem.split('.').length > 3;
  const text = hasDots ? stem.replace(/(?<!\b(?:\p{Lu}|\d+(?=\.5\b)))\./gu, ' ') : stem;
  return text.replace(/%20|[_\s]+/g, ' ').trim();
}

export function withoutBookTags(name: string): Untagged {
  const year = YEAR.exec(name)?.[0] ?? SCENE_ENDING.exec(name)?.[1];
  const text = name.replace(SCENE_ENDING, '').replace(BOOK_TAG, '').replace(GROUP, '').trim();
  return { text: text || name, year: year ? Number(year) : undefined };
}

/** The brackets of a comic hold its year, its kind of scan, and who made that. */
export function withoutComicTags(name: string): Untagged {
  const year = YEAR.exec(name)?.[0];
  const bare = (text: string): string =>
    text.replace(BRACKET, (tag) => (NUMBERING.test(tag) ? ` ${tag.slice(1, -1)} ` : ' '));
  // Twice, for one bracket inside another.
  const text = trimmed(bare(bare(name))) || allBracketed(name);
  return { text: text || name, year: year ? Number(year) : undefined };
}

/** "[Group][Series][01]". */
function allBracketed(name: string): string {
  const parts = Array.from(name.matchAll(BRACKET), ([tag]) => tag.slice(1, -1));
  return trimmed(parts.slice(parts.length > 2 ? 1 : 0, 3).join(' '));
}

/** Without the dashes and commas that were between it and its neighbours. */
export function trimmed(text: string): string {
  return text.replace(/ +/g, ' ').replace(/^[-–—,:. ]+(?<=[^.]| )|[-–—,: ]+$/g, '');
}
