import { LRUCache } from 'lru-cache';

const LONGEST = 40;
const NO_LANGUAGE = new Set(['und', 'unk', 'zxx', 'mis']);

// Intl takes microseconds a call, and a catalog repeats a few values for every book.
const tags = new LRUCache<string, string>({ max: 500, memoMethod: findTag });
let codesByName: Map<string, string> | undefined;

/** The BCP 47 tag for `fre`, `fra`, `en_US`, "English" or "français". */
export function languageTag(text: string): string | undefined {
  const key = text.trim().toLowerCase();
  return (key && key.length <= LONGEST && tags.memo(key)) || undefined;
}

function findTag(text: string): string {
  // POSIX locales end in an encoding or a variant: `de_DE.UTF-8@euro`.
  const tag = text.replace(/[.@].*/s, '').replaceAll('_', '-');
  const primary = /^[a-z]{2,3}(?=-|$)/.exec(tag)?.[0];
  if (primary) return NO_LANGUAGE.has(primary) ? '' : canonical(tag) || canonical(primary);
  codesByName ??= languageNames();
  return codesByName.get(text.replace(/\(.*/s, '').trim()) ?? '';
}

function canonical(tag: string): string {
  try {
    return new Intl.Locale(tag).baseName;
  } catch {
    return '';
  }
}

/** Each two-letter language's name in English and in itself. */
function languageNames(): Map<string, string> {
  const namesIn = (locale: string) =>
    new Intl.DisplayNames([locale, 'en'], { type: 'language', fallback: 'none' });
  const english = namesIn('en');
  const letters = [...'abcdefghijklmnopqrstuvwxyz'];
  const codes = letters.flatMap((first) => letters.map((second) => first + second));
  const names = new Map<string, string>();
  for (const code of codes.filter((each) => english.of(each))) {
    for (const name of [english.of(code), namesIn(code).of(code)]) {
      if (name) names.set(name.toLowerCase(), canonical(code));
    }
  }
  return names;
}
