import { fold } from './analyzer.js';

const ENGLISH_NAMES = new Intl.DisplayNames('en', { type: 'language', fallback: 'none' });
const CODE = /^[a-z]{2,3}$/;
const LETTERS = [...'abcdefghijklmnopqrstuvwxyz'];

/** Tests a book's language against what was typed: `fr`, `fre`, `fra`, `fr_CA` or `French`. */
export function languageTest(typed: string): (language: string) => boolean {
  const name = fold(typed);
  const code = codeOf(name);
  return (language) => language === code || fold(language) === name || nameOf(language) === name;
}

/** Whether it is shaped like a language's code, or is a language's English name. */
export function isLanguage(typed: string): boolean {
  const name = fold(typed);
  if (CODE.test(codeOf(name))) return true;
  // `Intl` can't list the languages that it knows, so every code is tried.
  const pairs = LETTERS.flatMap((first) => LETTERS.map((second) => first + second));
  return ['', ...LETTERS].some((last) => pairs.some((pair) => nameOf(pair + last) === name));
}

function codeOf(typed: string): string {
  try {
    return new Intl.Locale(typed.replaceAll('_', '-')).language;
  } catch {
    return typed;
  }
}

function nameOf(code: string): string | undefined {
  const name = CODE.test(code) ? ENGLISH_NAMES.of(code) : undefined;
  return name && fold(name);
}
