import { once } from 'node:events';
import { connect } from 'node:net';
import { pino } from 'pino';
import { expect, onTestFinished } from 'vitest';
import { createUpstream } from '../../src/upstream/remote/create-upstream.js';
import { FeedParser } from '../../src/upstream/remote/feed-parser.js';
import { UpstreamError } from '../../src/upstream/upstream-error.js';
import { fakeClock } from '../support/fake-clock.js';
import { source } from '../support/source.js';

export const atom = (title = 'Shelf', inside = '') =>
  `<feed xmlns="http://www.w3.org/2005/Atom"><id>urn:shelf</id><title>${title}</title>${inside}</feed>`;

export const sendFeed = (_request, response) => response.end(atom());

export const redirect = (response, location) => response.writeHead(302, { location }).end();

export const basic = (login) => `Basic ${Buffer.from(login).toString('base64')}`;

/** A client for the source at `url`, with what it logs and observes kept for the test. */
export function client(url, settings = {}, dependencies = {}) {
  const clock = fakeClock();
  const logs = [];
  const outcomes = [];
  const parser = new FeedParser();
  const upstream = createUpstream(source(url, settings), {
    clock,
    logger: pino({ level: 'debug' }, { write: (line) => logs.push(line) }),
    parser,
    observe: (outcome) => outcomes.push(outcome),
    ...dependencies,
  });
  onTestFinished(async () => {
    await upstream.close();
    await parser.close();
  });
  const signal = () => new AbortController().signal;
  const fetch = (link = url, options = {}) => upstream.feed(link, { signal: signal(), ...options });
  return {
    upstream,
    clock,
    logs,
    outcomes,
    fetch,
    title: async (link = url, options = {}) => (await fetch(link, options)).feed.title,
    open: (link = url, options = {}) =>
      upstream.open(link, { method: 'GET', signal: signal(), ...options }),
  };
}

export async function failure(promise) {
  const error = await promise.then(
    () => undefined,
    (reason) => reason,
  );
  expect(error).toBeInstanceOf(UpstreamError);
  return error;
}

/** Resolves names from `hosts`, and connects to the loopback `server` whatever is dialled. */
export function pretendNetwork(hosts, server) {
  const dialled = [];
  return {
    dialled,
    async resolve(hostname) {
      if (hosts[hostname]) return hosts[hostname];
      throw Object.assign(new Error(`getaddrinfo ENOTFOUND ${hostname}`), { code: 'ENOTFOUND' });
    },
    async connect({ addresses }) {
      dialled.push(...addresses);
      const socket = connect(Number(new URL(server.origin).port), '127.0.0.1');
      await once(socket, 'connect');
      return socket;
    },
  };
}
