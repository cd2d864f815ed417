import iconv from 'iconv-lite';

/** Those that spreadsheets save in, the likeliest first, with the letters of their languages. */
const LATIN_ALPHABETS: Readonly<Record<string, readonly string[]>> = {
  'windows-1252': [
    'àâæçéèêëîïôœùûüÿ',
    'äöüßé',
    'áéíñóúüïçàèò',
    'áàâãçéêíóôõúºª',
    'àèéìòù',
    'åäöæøéš',
    'áðéíóúýþæö',
  ],
  'windows-1254': ['âçğıîöşü\u0307'],
  'windows-1250': ['ąćęłńóśźż', 'áäčďéěíĺľňóôřšťúůýž', 'áéíóöőúüű', 'čćđšž', 'ăâîşţ'],
  'windows-1257': ['ąčęėįšųūž', 'āčēģīķļņšūž', 'äõöüšž'],
  macintosh: ['àâçéèêëîïôùû', 'äöüßå', 'áéíñóúã'],
};
const OTHER_SCRIPTS: Readonly<Record<string, RegExp>> = {
  'windows-1251': /^[а-яёіїєґў]+$|^[а-шђјљњћџѓќѕ]+$/,
  'koi8-r': /^[а-яё]+$/,
  cp866: /^[а-яё]+$/,
  'windows-1253': /^[^ς]*ς?$(?<=^[ά-ώΐ]+)/,
  'windows-1255': /^[^ךםןףץ]*[ךםןףץ]?$(?<=^[א-ת]+)/,
  'windows-1256': /^[\u0621-\u064a\u067e-\u06cc]+$/,
  shift_jis: /^[\da-z\u3005\u3041-\u30ff\u4e00-\u9fff]+$/,
  'euc-kr': /^[\da-z가-힣]+$/,
  gb18030: /^[\da-z\u4e00-\u9fff]+$/,
  big5: /^[\da-z\u4e00-\u9fff]+$/,
};
const CODE_PAGES = [...Object.keys(LATIN_ALPHABETS), ...Object.keys(OTHER_SCRIPTS)];

/** Runs of letters, and of the symbols that letters become in the wrong code page. */
const WORD =
  /[^\0-@[-`{-\x7f\xa0«»‘’“”„–—…•·°№®™©€£§½¡¿\u3000-\u3004\u3006-\u303f・\uff01-\uff20]+/g;
const CAPITAL_INSIDE = /\p{Ll}\p{Lu}/u;
/** Where Western languages don't have these, they are Hungarian, Czech, Turkish or Romanian letters. */
const MISPLACED = /õ(?!e)|[ùºª].|ý.*ý|û[^tlrmcn]/;
const SAMPLE_BYTES = 16 * 1024;
const FEW_ODD = 0.05;
const MOST_ODD = 0.25;
const SURE = 30;

/** The code page in which these bytes spell words, if there is one. */
export async function guessCodePage(bytes: Buffer): Promise<string | undefined> {
  const sample = sampleOf(bytes);
  const shares = CODE_PAGES.map((name) => oddShare(iconv.decode(sample, name), name));
  if ((shares[0] ?? 0) <= FEW_ODD) return CODE_PAGES[0];
  const least = Math.min(...shares);
  const fitting = CODE_PAGES.filter((_, at) => shares[at] === least);
  // A stray "²" or "×" is no reason to refuse a list.
  if (least > MOST_ODD)
    return sample.filter((byte) => byte > 0x7f).length < 4 ? CODE_PAGES[0] : undefined;
  if (fitting.length === 1 || fitting[0] === CODE_PAGES[0]) return fitting[0];
  // Statistics tell scripts apart where spelling can't, but need more text than a short list has.
  const { analyse } = await import('chardet');
  const likeliest = analyse(sample)
    .filter(({ confidence }) => confidence >= SURE)
    .map(({ name }) => name.toLowerCase().replace('iso-8859-7', 'windows-1253'))
    .find((name) => fitting.includes(name));
  return likeliest ?? fitting[0];
}

/** The cells that aren't ASCII. */
function sampleOf(bytes: Buffer): Buffer {
  let sample = '';
  for (const [cell] of bytes.toString('latin1').matchAll(/[^\n\r\t,;"]{1,500}/g)) {
    if (/[\x80-\xff]/.test(cell)) sample += `${cell} `;
    if (sample.length > SAMPLE_BYTES) break;
  }
  return Buffer.from(sample, 'latin1');
}

/** Of the words with letters beyond ASCII, those that no language of this code page could have. */
function oddShare(text: string, codePage: string): number {
  const words = (text.match(WORD) ?? []).filter((word) => /\P{ASCII}/u.test(word));
  const odd = words.filter((word) => !isWord(word, codePage)).length / (words.length || 1);
  // Hebrew reads as Cyrillic in lower case, and KOI8 as Cyrillic in capitals.
  const isOneCase =
    codePage in OTHER_SCRIPTS && /\p{Lu}/u.test(words.join('')) !== /\p{Ll}/u.test(words.join(''));
  return odd + (isOneCase ? 0.1 : 0);
}

function isWord(word: string, codePage: string): boolean {
  const script = OTHER_SCRIPTS[codePage];
  if (CAPITAL_INSIDE.test(word.replace(/[A-Z]/g, ''))) return false;
  if (script) return script.test(word.toLowerCase());
  const accented = [...word.toLowerCase().replace(/[a-z]/g, '')];
  const isMostlyAccents = word.length > 2 && accented.length === word.length;
  const alphabets = LATIN_ALPHABETS[codePage] ?? [];
  return (
    !isMostlyAccents &&
    !(codePage === 'windows-1252' && MISPLACED.test(word)) &&
    !/[a-z]\p{Lu}(?<![A-Z])/u.test(word) &&
    alphabets.some((alphabet) => accented.every((letter) => alphabet.includes(letter)))
  );
}
