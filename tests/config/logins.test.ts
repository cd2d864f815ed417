import { describe, expect, it } from 'vitest';
import { FEED, load, problems } from './load.js';

const OWNER = 'server: {auth: {username: me, password: SECRET}, tokens: [SECRET-of-the-owner]}\n';

describe('a config that seems to mean a login', () => {
  it.each([
    ['server: {auth: {user: me, password: SECRET}}', 'server.auth.password has no user name'],
    ['server: {auth: {username: me, pasword: SECRET}}', 'server.auth.username has no password'],
    ['server:\n  auth:\n    username: me\n    password: #SECRET', 'has no password'],
    ['server: {auth: {name: me, key: SECRET}}', 'server.auth.name looks like a login'],
    ['server: {auth: {username:me, password:SECRET}}', 'looks like a login'],
    ['server:\n  auth:\n  username: me\n  password: SECRET', 'server.username looks like a login'],
    ['server:\nauth:\n  username: me\n  password: SECRET', ': auth looks like a login'],
    ['Server: {Auth: {Username: me, Password: SECRET}}', 'Server looks like a login'],
    ['sever: {auth: {username: me, password: SECRET}}', 'sever looks like a login'],
    ['server: {basic_auth: "me:SECRET"}', 'server.basic_auth looks like a login'],
    ['server: {token: SECRET-long-enough}', 'server.token looks like a login'],
    ['    server:\n      auth: {username: me, password: SECRET}', 'feeds[0].server looks like'],
    ['---\nserver: {auth: {username: me, password: SECRET}}', 'line 4: a line of ---'],
    ['...\nserver: {auth: {username: me, password: SECRET}}', 'starts a second document'],
    ['users: [{name: kid, password: SECRET}]', 'needs server.auth'],
  ])('is refused: %j', (content, words) => {
    const message = problems(FEED + content);
    expect(message).toContain(words);
    expect(message).not.toContain('SECRET');
  });

  it.each([
    { OPDS_AUTH_PASSWORD: 'SECRET' },
    { OPDS_AUTH_USERNAME: 'me', OPDS_AUTH_PASSWORD: '' },
    { OPDS_AUTH_USER: 'me', OPDS_AUTH_PASS: 'SECRET' },
    { OPDS_SERVER_AUTH_USERNAME: 'me', OPDS_SERVER_AUTH_PASSWORD: 'SECRET' },
    { OPDS_USERNAME: 'me', OPDS_PASSWORD: 'SECRET' },
    { opds_auth_username: 'me', opds_auth_password: 'SECRET' },
  ])('is refused: %j', (env) => {
    expect(problems(FEED, { env })).toContain('Set both server.auth.username and');
  });

  it.each([
    ['server: {auth: {username: "", password: ""}}', {}],
    ['server: {auth: , user_agent: me, author: me}', {}],
    ['    username: me\n    password: SECRET', {}],
    ['x-login: {username: me, password: SECRET}', {}],
    ['---\n# The end\n', {}],
    ['', { OPDS_PORT: '1', OPDS_CALIBRE_PASSWORD: 'SECRET' }],
  ])('is told from one that means none: %j', (content, env) => {
    expect(load(`---\n${FEED}${content}`, { env }).config.server.auth).toBeUndefined();
  });
});

describe('users', () => {
  const withUsers = (users) => `${FEED}${OWNER}users: ${users}`;

  it('are read from the file, or in its place from variables', () => {
    const file = withUsers('[{name: kid, password: "007", sources: Home, hide: "subject:horror"}]');
    expect(load(file).config.server.users).toEqual([
      {
        ...{ id: 'kid', name: 'kid', configKey: 'users[0]', password: '007', tokens: [] },
        ...{ sources: ['home'], hide: 'subject:horror' },
      },
    ]);
    const env = { OPDS_USER_2_NAME: 'Zoe\u0308', OPDS_USER_2_TOKENS: 'twelve-letters' };
    expect(load(file, { env }).config.server.users).toEqual([
      { id: 'Zoë', name: 'Zoë', configKey: 'users[2]', tokens: ['twelve-letters'] },
    ]);
  });

  it.each([
    [
      '[{name: a, password: b}, {name: A, password: c}]',
      'users[1].name is the same name as users[0]',
    ],
    ['[{name: me, password: b}]', 'is the same name as server.auth.username'],
    ['[{name: a, tokens: SECRET-of-the-owner}]', 'has the same token as server.tokens'],
    ['[{name: a}]', 'users[0].password is required'],
    ['[{name: a, tokens: []}]', 'users[0].password is required'],
    ['[{password: SECRET}]', 'users[0].name is required'],
    ['[{name: "a:SECRET", password: b}]', 'must have no colon'],
    ['[{name: a, password: b, sources: [hom]}]', 'not the slug of a feed. Did you mean home?'],
    ['[{name: a, password: b, source: [home]}]', 'Did you mean users[0].sources?'],
    ['\n  - name: a\n    password: b\n    hide: #horror', 'users[0].hide has no value'],
    ['{a: b}', 'users must be a list'],
  ])('refuse %j', (users, words) => {
    const message = problems(withUsers(users));
    expect(message).toContain(words);
    expect(message).not.toContain('SECRET');
  });

  it('refuse a misspelt variable, which might have kept books from them', () => {
    const env = { OPDS_USER_0_NAME: 'a', OPDS_USER_0_PASSWORD: 'b', OPDS_USER_0_SOURCE: 'home' };
    expect(problems(FEED + OWNER, { env })).toContain('Did you mean OPDS_USER_0_SOURCES?');
  });
});
