import { LRUCache } from 'lru-cache';

const LONGEST = 40;
const NO_LANGUAGE = new Set(['und', 'unk', 'zxx', 'mis']);

// Intl takes microseconds a call, and a catalog repeats a few values for every book.
const tags = new LRUCache<string, string>({ max: 500, memoMethod: findTag });
let commonNames: Map<string, string> | undefined;
let translatedNames: Map<string, string> | undefined;

/** Servers such as COPS name a book's language in that of their own interface. */
const INTERFACES =
  `fr de es it pt pt-PT nl ru uk pl cs sk sl hr sr sr-Latn bg ro hu el tr sv da nb fi ca
  gl eu af id vi ar he ja ko zh zh-Hant`.split(/\s+/);

/** Names in use that the Unicode locale data doesn't have. */
const OTHER_NAMES = {
  nl: 'Hollandsk Holländska Holenderski Hollandaca Olandeză Ολλανδός',
  de: 'Γερμανός',
  fr: 'Francouština Frantzesa',
  pt: 'Portugisisch Πορτογάλος',
  ru: 'Rysska Ρωσικός',
  pl: 'Polac Πολωνός',
  la: 'Lateinisch Latyns Latí',
  zh: '简体中文 繁體中文 Sjinees',
  ko: '朝鮮語',
};

/** The BCP 47 tag for `fre`, `fra`, `en_US`, "English", "français" or "Anglais". */
export function languageTag(text: string): string | undefined {
  const key = text.trim().toLowerCase();
  return (key && key.length <= LONGEST && tags.memo(key)) || undefined;
}

function findTag(text: string): string {
  // POSIX locales end in an encoding or a variant: `de_DE.UTF-8@euro`.
  const tag = text.replace(/[.@].*/s, '').replaceAll('_', '-');
  const primary = /^[a-z]{2,3}(?=-|$)/.exec(tag)?.[0];
  if (primary) return NO_LANGUAGE.has(primary) ? '' : canonical(tag) || canonical(primary);
  const name = nameKey(text);
  commonNames ??= languageNames((code) => ['en', code]);
  if (commonNames.has(name)) return commonNames.get(name) ?? '';
  translatedNames ??= new Map([...otherNames(), ...languageNames(() => INTERFACES)]);
  return translatedNames.get(name) ?? '';
}

function otherNames(): [string, string][] {
  return Object.entries(OTHER_NAMES).flatMap(([tag, names]) =>
    names.split(' ').map((name): [string, string] => [nameKey(name), tag]),
  );
}

/** Without accents, a remark, a second name, or the word for "language". */
function nameKey(name: string): string {
  return name
    .toLowerCase()
    .normalize('NFKD')
    .replace(/\p{M}|[(,;].*/gsu, '')
    .replace(/^(bahasa|jezyk|limba) | (язык|мова|език|језик)$|[语語文]$/gu, '')
    .trim();
}

function canonical(tag: string): string {
  try {
    return new Intl.Locale(tag).baseName;
  } catch {
    return '';
  }
}

/** Each two-letter language's name in these locales. */
function languageNames(localesFor: (code: string) => readonly string[]): Map<string, string> {
  const namers = new Map<string, Intl.DisplayNames>();
  const nameIn = (locale: string, code: string): string | undefined => {
    const namer =
      namers.get(locale) ??
      new Intl.DisplayNames([locale, 'en'], { type: 'language', fallback: 'none' });
    namers.set(locale, namer);
    return namer.of(code);
  };
  const letters = [...'abcdefghijklmnopqrstuvwxyz'];
  const codes = letters.flatMap((first) => letters.map((second) => first + second));
  const names = new Map<string, string>();
  for (const code of codes.filter((each) => nameIn('en', each))) {
    const tag = canonical(code);
    for (const locale of localesFor(code)) {
      const key = nameKey(nameIn(locale, code) ?? '');
      if (key && !names.has(key)) names.set(key, tag);
    }
  }
  return names;
}
