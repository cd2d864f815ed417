import { closest } from 'fastest-levenshtein';
import type { ServerConfig, Source, User } from '../config.js';
import type { Findings } from '../config-error.js';
import { USER_OPTIONS } from '../options.js';
import { type ItemSettings, validate } from '../settings.js';

/** Says why a query can't mean what it says, if it can't. */
export type CheckQuery = (query: string, slugs?: readonly string[]) => string | undefined;

export interface Household extends Pick<ServerConfig, 'auth' | 'authHeader' | 'tokens'> {
  readonly sources: readonly Source[];
  readonly checkQuery?: CheckQuery;
}

export function buildUsers(
  items: readonly ItemSettings[],
  household: Household,
  findings: Findings,
): User[] {
  const { auth, tokens } = household;
  if (items[0] && !auth) {
    findings.problems.push(
      `${items[0].placeOf('name')} needs server.auth, the owner's login: without it, anyone sees everything.`,
    );
  }
  // An e-ink keyboard capitalises the first letter, so names must differ in more than case.
  const names = new Map(auth && [[auth.username.toLowerCase(), 'server.auth.username']]);
  const tokenHolders = new Map(tokens.map((token) => [token, 'server.tokens']));
  const claim = (taken: Map<string, string>, value: string, by: string, problem: string): void => {
    if (taken.has(value)) findings.problems.push(`${problem} ${taken.get(value)}.`);
    else taken.set(value, by);
  };

  return items.flatMap((item) => {
    const user = readUser(item, household, findings);
    if (!user) return [];
    const by = `users[${item.index}]`;
    claim(names, user.name.toLowerCase(), by, `${item.placeOf('name')} is the same name as`);
    for (const token of new Set(user.tokens)) {
      claim(tokenHolders, token, by, `${item.placeOf('tokens')} has the same token as`);
    }
    return user;
  });
}

function readUser(
  { index, settings, placeOf }: ItemSettings,
  household: Household,
  findings: Findings,
): User | undefined {
  const report = (key: string, problem: string): void => {
    findings.problems.push(`${placeOf(key)} ${problem}`);
  };
  const values = validate(USER_OPTIONS, settings, findings);
  const { name, password, tokens = [], hide } = values;
  if (!settings.has('name')) report('name', 'is required.');
  const hasTokens = settings.has('tokens') && values.tokens?.length !== 0;
  if (!settings.has('password') && !hasTokens && !household.authHeader) {
    report('password', 'is required, unless the user has tokens.');
  }
  const slugs = household.sources.map(({ slug }) => slug);
  const sources = values.sources?.map((written) => written.toLowerCase());
  for (const [at, slug] of sources?.entries() ?? []) {
    if (slugs.length === 0 || slugs.includes(slug)) continue;
    findings.problems.push(
      `${placeOf('sources')}[${at}] is not the slug of a feed. Did you mean ${closest(slug, slugs)}?`,
    );
  }
  const known = slugs.length > 0 ? slugs : undefined;
  const flaw = hide === undefined ? undefined : household.checkQuery?.(hide, known);
  if (flaw) report('hide', `can't be used: ${flaw}`);
  if (name === undefined) return undefined;
  return { id: name, name, configKey: `users[${index}]`, password, tokens, sources, hide };
}
