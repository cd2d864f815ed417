const SPELLED_OUT: Readonly<Record<string, string>> = {
  ä: 'ae',
  ö: 'oe',
  ü: 'ue',
  å: 'aa',
  ø: 'oe',
  đ: 'dj',
};
const ANY = /[äöüåøđ]|\u0308|\u030a/i;
const EACH = /[äöüåøđ]/gi;

/** As Germans, Scandinavians and Serbs write on a keyboard that lacks their letters. */
export function spelledOut(text: string): string {
  if (!ANY.test(text)) return text;
  return text.normalize().replace(EACH, (letter) => SPELLED_OUT[letter.toLowerCase()] ?? letter);
}
