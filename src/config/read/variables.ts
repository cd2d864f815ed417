import { resolve } from 'node:path';
import { closest, distance } from 'fastest-levenshtein';
import type { Findings } from '../config-error.js';
import { FEEDS, GENERAL_OPTIONS, type List, type Option, type Options, USERS } from '../options.js';
import type { ItemSettings, Layer, Setting, Settings } from '../settings.js';
import { readTextFile } from './config-file.js';
import { isLoginWord } from './login-words.js';

export type Environment = Readonly<Record<string, string | undefined>>;

const ITEM_NUMBER = /^_(0|[1-9]\d{0,5})_/;
const LISTS = [FEEDS, USERS];
const ALL_NAMES = [
  ...variableNames(GENERAL_OPTIONS, ''),
  ...LISTS.flatMap(({ options, variable }) => variableNames(options, `${variable}_0_`)),
];
/** Further from any of ours, a variable is someone else's: Kubernetes sets `OPDS_PORT`, say. */
const MAX_TYPO_DISTANCE = 3;

/** Reads the `OPDS_` variables. An empty one counts as unset. */
export class Variables {
  readonly #values = new Map<string, string>();

  constructor(
    env: Environment,
    private readonly cwd: string,
    private readonly findings: Findings,
  ) {
    for (const [name, written] of Object.entries(env)) {
      // A file of variables saved on Windows leaves a carriage return on each.
      const value = written?.replace(/\r$/, '');
      if (value && /^OPDS_/i.test(name)) this.#values.set(name, value);
    }
  }

  layer(): Layer {
    const strays = [...this.#values.keys()].filter((name) => this.#reportIfUnknown(name));
    return {
      general: this.#settings(GENERAL_OPTIONS, ''),
      feeds: this.#items(FEEDS),
      users: this.#items(USERS),
      strayLogins: strays.filter(isLoginVariable),
    };
  }

  /** One for each number that is used, whether or not it has a name. */
  #items(list: List): ItemSettings[] {
    const numbers = [...this.#values.keys()].flatMap((name) => numberIn(name, list) ?? []);
    return [...new Set(numbers.map(Number))]
      .sort((a, b) => a - b)
      .map((index) => ({
        index,
        settings: this.#settings(list.options, `${list.variable}_${index}_`),
        placeOf: (key) => `${list.variable}_${index}_${list.options[key]?.variable}`,
      }));
  }

  #settings(options: Options, prefix: string): Settings {
    const settings = new Map<string, Setting>();
    for (const [key, option] of Object.entries(options)) {
      const setting = option.variable && this.#setting(prefix + option.variable, option);
      if (setting) settings.set(key, setting);
    }
    return settings;
  }

  #setting(name: string, option: Option): Setting | undefined {
    const value = this.#values.get(name);
    const path = option.secret && this.#values.get(`${name}_FILE`);
    if (path && value)
      this.findings.problems.push(`${name} and ${name}_FILE are both set. Keep one.`);
    if (path) return this.#fromFile(`${name}_FILE`, path);
    if (value === undefined) return undefined;

    const issue = option.forgiving && option.schema.safeParse(value).error?.issues[0];
    if (!issue) return { value, place: name };
    this.findings.warnings.push(`${name} is ignored: it ${issue.message}.`);
    return undefined;
  }

  /** The path is left out of messages, in case the secret itself was put there. */
  #fromFile(name: string, path: string): Setting | undefined {
    const place = `The file that ${name} names`;
    const value = readTextFile(resolve(this.cwd, path), place, this.findings)?.replace(
      /[\r\n]+$/,
      '',
    );
    if (value === '') this.findings.problems.push(`${place} is empty.`);
    return value ? { value, place: name } : undefined;
  }

  #reportIfUnknown(name: string): boolean {
    const list = LISTS.find((each) => numberIn(name, each) !== undefined);
    const known = list
      ? variableNames(list.options, `${list.variable}_${numberIn(name, list)}_`)
      : ALL_NAMES;
    if (known.includes(name)) return false;
    const nearest = closest(name.toUpperCase(), known);
    const isTypo = distance(name.toUpperCase(), nearest) <= MAX_TYPO_DISTANCE;
    // Any of a user's variables may have been meant to keep books from them.
    if (nearest.startsWith(USERS.variable) && (list || isTypo)) {
      this.findings.problems.push(`${name} is not a known variable. Did you mean ${nearest}?`);
    } else if (list || isTypo) {
      this.findings.warnings.push(
        `${name} is not a known variable, and is ignored. Did you mean ${nearest}?`,
      );
    }
    return true;
  }
}

function numberIn(name: string, { variable }: List): string | undefined {
  return name.startsWith(variable) ? ITEM_NUMBER.exec(name.slice(variable.length))?.[1] : undefined;
}

function isLoginVariable(name: string): boolean {
  const words = name.replace(/^OPDS_(SERVER_)?/i, '').replace(/_FILE$/i, '');
  const isNearLogin = ['AUTH_USERNAME', 'AUTH_PASSWORD'].some(
    (known) => distance(words.toUpperCase(), known) <= MAX_TYPO_DISTANCE,
  );
  return /^(BASIC_)?AUTH_/i.test(words) || isLoginWord(words) || isNearLogin;
}

function variableNames(options: Options, prefix: string): string[] {
  return Object.values(options).flatMap(({ variable, secret }) => {
    if (!variable) return [];
    return secret ? [prefix + variable, `${prefix}${variable}_FILE`] : [prefix + variable];
  });
}
