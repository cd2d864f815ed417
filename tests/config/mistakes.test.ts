import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ConfigError } from '../../src/config/config-error.js';
import { FEED, load, problems } from './load.js';

describe('a bad config', () => {
  it('has all its problems listed at once, each with its file or variable and its key', () => {
    const content =
      'server: {addr: "nowhere"}\nfeeds:\n  - {name: A, url: a.test}\n  - {name: a!}\n';
    expect(problems(content, { env: { OPDS_POLLING_INTERVAL: '6' } }).split('\n')).toEqual([
      'config.yaml: server.addr must be host:port or :port, such as :8080.',
      expect.stringMatching(/^OPDS_POLLING_INTERVAL must be a duration/),
      expect.stringMatching(/^config.yaml: feeds\[0\].url must be a URL/),
      'config.yaml: feeds[1].url is required. A folder has a path instead.',
      expect.stringMatching(/^config.yaml: feeds\[1\].name gives the same slug as feeds\[0\]/),
    ]);
  });

  it.each([
    ['server: SECRET', 'server must be a map'],
    ['server: {auth: "me:SECRET"}', 'server.auth must be a map'],
    ['server: {addr: ":70000"}', 'server.addr must be'],
    ['server: {addr: "[SECRET]:1"}', 'server.addr must be'],
    [
      'server: {auth: {username: me, password: [SECRET]}}',
      'server.auth.password must be a single value',
    ],
    ['server: {tokens: [SECRET-and-long]}', 'server.tokens needs server.auth'],
    [
      'server: {auth: {username: me}, tokens: [SECRET-and-long, SECRET]}',
      'server.tokens[1] must have 12',
    ],
    [
      'server: {auth: {username: me}, tokens: [SECRET/and/long]}',
      'server.tokens[0] must fit into a URL',
    ],
    ['server: {base_url: "https://me:SECRET@example.org"}', 'server.base_url must have no login'],
    ['server: {trust_proxy: SECRET}', 'server.trust_proxy must be true'],
    ['polling: {interval: 0s}', 'polling.interval must be a duration'],
    ['polling: {interval: -1h}', 'polling.interval must be a duration'],
    ['polling: {interval: 6 hours}', 'polling.interval must be a duration'],
    ['storage: {url: "mysql://me:SECRET@db"}', 'storage.url must start with postgres://'],
    ['    poll_depth: SECRET', 'feeds[0].poll_depth must be auto or'],
    ['    max_books: 1.000', 'feeds[0].max_books must be a whole number'],
    ['    headers: {"X SECRET": a}', 'feeds[0].headers has a name'],
    ['    headers: {X-Key: "SECRET\\nHost: x"}', 'feeds[0].headers must have values'],
    ['    headers: {Connection: close}', 'feeds[0].headers must not set'],
    ['  - http://me:SECRET@h/', 'feeds[1] must be a map'],
    ['  - {name: B, url: "http://me:SECRET#1@h/"}', 'feeds[1].url must be a URL'],
    ['  - {name: B, url: "http://me:12#SECRET@h/"}', 'feeds[1].url must be a URL'],
  ])('with %j says "%s" and repeats no value', (content, words) => {
    const message = problems(FEED + content);
    expect(message).toContain(`config.yaml: ${words}`);
    expect(message).not.toMatch(/SECRET/i);
  });

  it.each([
    '*SECRET',
    '@SECRET',
    '"SECRET',
    '"SECRET\\q"',
    'SECRET: x',
    '|SECRET',
    '[SECRET',
    '!SECRET!x y',
    '"a"SECRET',
  ])('with the password %s names the line but not the password', (password) => {
    const message = problems(`${FEED}    auth:\n      password: ${password}`);
    expect(message).toMatch(/^config.yaml, line 5: /);
    expect(message).not.toContain('SECRET');
  });

  it.each([
    ['fedes: [{name: A}]', {}, 'config.yaml: feeds must list at least one'],
    ['feed:\n  - name: A', {}, 'Did you mean feeds?'],
    [`\`\`\`yaml\n${FEED}\`\`\`\n`, {}, 'line 1: a Markdown fence'],
    ['feeds: {name: A}', {}, 'feeds must be a list'],
    ['server:\n\taddr: x', {}, 'line 2: a tab'],
    [`${FEED}    name: Again`, {}, 'line 4: this key is set twice'],
    [undefined, { file: 'missing.yaml' }, "missing.yaml can't be read: there is no such file"],
    [undefined, { file: 'a', files: { 'a/b': '' } }, 'it is a folder'],
    [undefined, { env: { OPDS_FEED_0_URL: 'http://h/' } }, 'OPDS_FEED_0_NAME is required'],
    [undefined, { urls: ['http://h/', 'http://'] }, 'Argument 2 must be a URL'],
    [
      FEED,
      { env: { OPDS_SERVER_SECRET_FILE: 'none' } },
      "OPDS_SERVER_SECRET_FILE names can't be read",
    ],
    [FEED, { env: { OPDS_SERVER_SECRET_FILE: 's' }, files: { s: '\n' } }, 'is empty'],
    [FEED, { env: { OPDS_SERVER_SECRET_FILE: 's', OPDS_SERVER_SECRET: 'x' } }, 'are both set'],
  ])('of %j and %j says "%s"', (content, request, words) => {
    expect(problems(content, request)).toContain(words);
  });

  it('is refused when its aliases multiply', () => {
    const levels = Array.from(
      { length: 12 },
      (_, n) => `x-${n + 1}: &a${n + 1} [${`*a${n},`.repeat(9)}]`,
    );
    expect(problems(`${FEED}x-0: &a0 [x]\n${levels.join('\n')}`)).toContain(
      'an alias expands too far',
    );
  });

  it('never fails in another way, however it is damaged', () => {
    const sound = `server:\n  addr: ":1"\n  tokens: []\n${FEED}    headers: {a: b}\n    interval: 1h\n`;
    const piece = fc.constantFrom(
      ...'[]{}:,-*&!|>"\'#?%\n\t\0 1',
      '<<: ',
      '__proto__: ',
      'constructor',
    );
    fc.assert(
      fc.property(fc.array(fc.tuple(fc.nat(sound.length), piece), { maxLength: 3 }), (edits) => {
        const content = edits.reduce(
          (text, [at, added]) => text.slice(0, at) + added + text.slice(at),
          sound,
        );
        try {
          load(content);
        } catch (error) {
          expect(error).toBeInstanceOf(ConfigError);
        }
      }),
      { seed: 1, numRuns: 300 },
    );
  });
});

describe('a doubtful config loads with a warning', () => {
  it.each([
    [
      '    pol_depth: 1',
      'feeds[0].pol_depth is not a known key, and is ignored. Did you mean feeds[0].poll_depth?',
    ],
    ['    password: SECRET', 'Did you mean feeds[0].auth.password?'],
    ['Server: {title: x}', 'Did you mean server?'],
    ['title: Books', 'Did you mean server.title?'],
    ['    auth: {username: me, password: a,SECRET}', 'feeds[0].auth.… is not a known key'],
    ['    auth: {username: me, password: !SECRET }', 'line 4: a leading !'],
    ['    auth: {username: me, password: &SECRET }', 'line 4: a leading &'],
    ['    max_entries: 1.000', 'is read as 1'],
    ['server: {auth: {username: me, password: ""}}', 'the name alone logs in'],
    ['# Bücher', 'is not UTF-8'],
  ])('for %j', (content, words) => {
    const { warnings } = load(Buffer.from(FEED + content, 'latin1'));
    expect(warnings).toEqual([expect.stringContaining(words)]);
    expect(warnings[0]).not.toContain('SECRET');
  });
});
