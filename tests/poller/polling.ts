import { setImmediate } from 'node:timers/promises';
import pLimit from 'p-limit';
import { pino } from 'pino';
import { expect, onTestFinished, vi } from 'vitest';
import { MINUTE } from '../../src/base/clock.js';
import { Poller } from '../../src/poller/poller.js';
import { PageStore } from '../../src/store/page-store.js';
import { createUpstream } from '../../src/upstream/remote/create-upstream.js';
import { FeedParser } from '../../src/upstream/remote/feed-parser.js';
import { context, open } from '../store/open.js';
import { fakeClock } from '../support/fake-clock.js';
import { loopbackServer } from '../support/loopback-server.js';
import { tempDir } from '../support/temp-dir.js';

export const soon = (read) => expect.poll(read, { timeout: 30_000, interval: 10 });

/** A poller on real parts. Only its schedule runs on the fake clock. */
export async function polling(sources, options = {}) {
  const { storage = { dir: tempDir() }, clock = fakeClock(), onChange, wrapStore } = options;
  const store = await open(storage);
  const used = wrapStore?.(store) ?? store;
  const pages = new PageStore(used);
  const log = [];
  const crawls = [];
  const changes = [];
  const written = [];
  const indexer = stubIndexer(
    () => poller.snapshots(),
    async (snapshots) => {
      changes.push(snapshots.map(({ slug }) => slug));
      await onChange?.();
    },
  );
  const poller = new Poller({
    store: used,
    pages,
    clock,
    logger: pino({ level: 'debug' }, { write: (line) => log.push(line) }),
    onPage: async (_, entries) => void written.push(...entries.map(({ title }) => title)),
    onCrawl: (slug, { ok }) => crawls.push({ slug, ok }),
    indexer,
  });
  const parser = new FeedParser();
  const parse = vi.spyOn(parser, 'parse');
  const upstreams = new Map();
  const upstreamOf = (source) => {
    if (!upstreams.has(source))
      upstreams.set(source, {
        ...createUpstream(source, { ...context, parser }),
        ...options.upstream,
      });
    return upstreams.get(source);
  };
  const configure = (list) => poller.configure(list.map(upstreamOf));
  const stop = async () => {
    await poller.stop();
    await Promise.all([...upstreams.values(), parser, store].map((part) => part.close()));
    upstreams.clear();
  };
  onTestFinished(stop);
  await configure(sources);
  indexer.load();

  /** Waits until every source and the clearing of removed ones are waiting for their timers. */
  const idle = async () => {
    await setImmediate();
    const isCrawling = () => poller.statuses().some(({ progress }) => progress);
    await soon(() => !isCrawling() && clock.pending().length).toBe(poller.statuses().length + 1);
  };
  const advance = async (delay) => {
    await idle();
    await clock.advance(delay);
    await idle();
  };
  return {
    ...{ poller, store, storage, clock, log, crawls, changes, configure, stop, idle, written },
    parsed: () => parse.mock.calls.length,
    status: () => poller.statuses()[0],
    snapshot: () => poller.snapshots()[0],
    refresh: () => poller.refresh(poller.statuses()[0].slug),
    titles: (snapshot = poller.snapshots()[0]) => bookTitles(store, snapshot),
    advance,
    /** A reader comes, after a minute unless told otherwise. */
    async visit(delay = MINUTE) {
      await advance(delay);
      await poller.checkArrivals();
      await idle();
    },
  };
}

/** Stands for the library: it takes in the snapshots in turn, and only when they have changed. */
function stubIndexer(snapshots, index) {
  const nameOf = ({ slug, version }) => `${slug} ${version}`;
  const inTurn = pLimit(1);
  let held = [];
  return {
    loaded: true,
    load: () => {
      held = snapshots().map(nameOf);
    },
    holds: (snapshot) => held.includes(nameOf(snapshot)),
    catchUp: () =>
      inTurn(async () => {
        const wanted = snapshots();
        if (wanted.map(nameOf).join() !== held.join()) await index(wanted);
        held = wanted.map(nameOf);
      }),
  };
}

/** A poller that has done what was due at its start. */
export async function crawled(source, options = {}) {
  const running = await polling([source], options);
  await running.idle();
  return running;
}

/** What a reader who pages through every listing sees, read past any cache. */
async function bookTitles(store, { slug, listings }) {
  const pages = new PageStore(store);
  const titles = [];
  for (const { key, repeated = [] } of listings.flatMap((listing) => listing.pages)) {
    const { books } = await pages.head({ slug, key });
    const shown = books.filter((position) => !repeated.includes(position));
    const entries = await pages.entries(shown.map((position) => ({ slug, key, position })));
    titles.push(...entries.map(({ title }) => title));
  }
  return titles;
}

export const numberedTitles = (count) => Array.from({ length: count }, (_, n) => `Book ${n + 1}`);

/**
 * Serves `{ '/path': { id?, folders?, books?, next?, total?, updated?, links? } }`, or what a function gives for
 * a path. A number in place of a page is a status.
 */
export async function site(pages) {
  const server = await loopbackServer((request, response) => {
    const page = (typeof pages === 'function' ? pages(request.url) : pages[request.url]) ?? 404;
    if (typeof page === 'number') response.writeHead(page).end();
    else response.writeHead(200, { 'content-type': 'application/atom+xml' }).end(atom(page));
  });
  return { ...server, asked: () => server.requests.map(({ url }) => url).sort() };
}

function atom({ id = 'feed', folders = [], books = [], next, total, updated, links = '' }) {
  const link = (rel, href, type = 'application/atom+xml;profile=opds-catalog') =>
    `<link rel="${rel}" href="${href.replaceAll('&', '&amp;')}" type="${type}"/>`;
  const date = updated ? `<updated>${updated}</updated>` : '';
  const entry = (title, target) => `<entry><title>${title}</title>${date}${target}</entry>`;
  const file = (title) =>
    link('http://opds-spec.org/acquisition', `/${title}.epub`, 'application/epub+zip');
  return `<feed xmlns="http://www.w3.org/2005/Atom" xmlns:os="http://a9.com/-/spec/opensearch/1.1/">
    <id>${id}</id><title>Site</title>${date}${links}${next ? link('next', next) : ''}
    ${total ? `<os:totalResults>${total}</os:totalResults>` : ''}
    ${folders.map((href) => entry('Folder', link('subsection', href))).join('')}
    ${books.map((title) => entry(title, file(title))).join('')}</feed>`;
}

export function gate() {
  let open = () => undefined;
  const passed = new Promise((resolve) => {
    open = resolve;
  });
  return { passed, open };
}

/** Leaves requests whose URL has this text unanswered. Returns those that are still waiting. */
export function hang(catalog, text) {
  const waiting = new Set();
  catalog.intercept((request, response) => {
    if (!request.url.includes(text)) return false;
    waiting.add(response.on('close', () => waiting.delete(response)));
    return true;
  });
  return waiting;
}
