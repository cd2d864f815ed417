import { distance } from 'fastest-levenshtein';

const LOGIN_WORD =
  /^((basic|http)?auth(entication|orization|n)?|users?|pass(wd|phrase)?|pwd?|logins?|tokens?|credentials?)$/;
const MAX_TYPOS = 2;

/** Whether people would name a login, or a part of one, like this. */
export function isLoginWord(name: string): boolean {
  // `{password:secret}` lacks a space, which makes all of it the key.
  const word = name
    .toLowerCase()
    .replace(/[:=].*/s, '')
    .replace(/.*\.|[\s_-]/g, '');
  return (
    LOGIN_WORD.test(word) ||
    ['username', 'password'].some((known) => distance(word, known) <= MAX_TYPOS)
  );
}
