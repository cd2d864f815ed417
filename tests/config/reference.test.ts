import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { FEED_OPTIONS, GENERAL_OPTIONS, USER_OPTIONS } from '../../src/config/options.js';
import { FEED, load } from './load.js';

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');

describe('docs/configuration.md', () => {
  const rows = read('docs/configuration.md')
    .split('\n')
    .filter((line) => line.startsWith('| `'))
    .map((line) =>
      line
        .split('|')
        .slice(1, 4)
        .map((cell) => cell.trim()),
    );

  it('lists every option with its variable, and no other', () => {
    const expected = (options, keyPrefix, prefix) =>
      Object.entries(options).map(([key, { variable, secret }]) => [
        `\`${keyPrefix}${key}\``,
        variable ? `\`${prefix}${variable}\`${secret ? ' †' : ''}` : '',
      ]);
    expect(rows.map((row) => row.slice(0, 2))).toEqual([
      ...expected(GENERAL_OPTIONS, '', ''),
      ...expected(FEED_OPTIONS, 'feeds[].', 'OPDS_FEED_0_'),
      ...expected(USER_OPTIONS, 'users[].', 'OPDS_USER_0_'),
    ]);
  });

  it('gives the true defaults', () => {
    const literal = rows.filter(([, , value]) => /^`[^`.]+`$/.test(value));
    const env = Object.fromEntries(
      literal.map((row) => row.slice(1).map((cell) => cell.slice(1, -1))),
    );
    const feed = { OPDS_FEED_0_NAME: 'Home', OPDS_FEED_0_URL: 'http://home.test/opds' };
    expect(literal.length).toBeGreaterThan(8);
    expect(load(FEED, { env: { ...env, ...feed } })).toEqual(load(FEED));
  });
});

describe('config.example.yaml', () => {
  const example = read('config.example.yaml');

  it('loads as it is', () => {
    expect(load(example).warnings).toEqual([]);
  });

  it('loads with all its suggestions switched on', () => {
    const { config, warnings } = load(example.replace(/^( *)# (?= |- |[a-z_]+:)/gm, '$1'));
    expect(warnings).toEqual([]);
    expect(config.sources).toHaveLength(5);
    expect(config.server.tokens).toHaveLength(1);
  });
});
