export interface Challenge {
  /** In lower case, like the names of the parameters. */
  readonly scheme: string;
  readonly params: ReadonlyMap<string, string>;
}

/** A word with a value is a parameter; one without begins the next challenge. */
const ITEM = /([^\s,="]+)(?:\s*=\s*(?:"((?:[^"\\]|\\.)*)"?|([^\s,]*)))?/g;

/** Reads a WWW-Authenticate header, which may hold several challenges. */
export function parseChallenges(header = ''): Challenge[] {
  const challenges: { scheme: string; params: Map<string, string> }[] = [];
  for (const [, word = '', quoted, bare] of header.matchAll(ITEM)) {
    const value = quoted?.replace(/\\(.)/g, '$1') ?? bare;
    if (value === undefined) challenges.push({ scheme: word.toLowerCase(), params: new Map() });
    else challenges.at(-1)?.params.set(word.toLowerCase(), value);
  }
  return challenges;
}
