import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, it, onTestFinished } from 'vitest';
import { parseFeed } from '../../src/opds/parse/parse-document.js';
import { ParseError } from '../../src/opds/parse/parse-error.js';
import { FeedParser } from '../../src/upstream/remote/feed-parser.js';
import { atom, book, raw } from '../opds/documents.js';

const summary = `<summary>${'Long enough. '.repeat(30)}</summary>`;
const books = (count) => Array.from({ length: count }, (_, at) => book(`Книга ${at}`, summary));
const large = raw(atom(books(3000).join('')));
const never = new AbortController().signal;

function feedParser() {
  const parser = new FeedParser();
  onTestFinished(() => parser.close());
  return parser;
}

it('gives the same feed from the worker as inline, and leaves the bytes to the caller', async () => {
  expect(await feedParser().parse(large, never)).toEqual(parseFeed(large));
});

it('answers a small document while a large one is being parsed', async () => {
  const parser = feedParser();
  const both = [large, raw(atom(book('A')))].map((each) => parser.parse(each, never));
  expect((await Promise.race(both)).entries).toHaveLength(1);
  await Promise.all(both);
});

it('gives each of several callers its own result or error', async () => {
  const parser = feedParser();
  const cut = { ...large, bytes: large.bytes.subarray(0, -10) };
  const documents = [large, cut, raw(atom(books(2000).join('')))];
  const results = await Promise.allSettled(documents.map((each) => parser.parse(each, never)));
  expect(results.map(({ value }) => value?.entries.length)).toEqual([3000, undefined, 2000]);
  expect(results[1].reason).toBeInstanceOf(ParseError);
  expect(results[1].reason.message).toBe('the document is cut short');
});

it('lets a caller leave, running or queued, and serves the next', async () => {
  const parser = feedParser();
  const leaving = new AbortController();
  const left = [1, 2].map(() => parser.parse(large, leaving.signal).catch((reason) => reason));
  const staying = parser.parse(large, never);
  await new Promise(setImmediate);
  leaving.abort('gone');
  expect(await Promise.all(left)).toEqual(['gone', 'gone']);
  expect((await staying).entries).toHaveLength(3000);
});

it('fails what is under way when it is closed', async () => {
  const parser = feedParser();
  const outcome = parser.parse(large, never).catch(({ name }) => name);
  await parser.close();
  expect(await outcome).toBe('AbortError');
});

it('refuses bombs in a 512 MB heap, goes on working, and lets the process end', async () => {
  const module = new URL('../../dist/upstream/remote/feed-parser.js', import.meta.url);
  const script = `
    const parser = new (await import('${module}')).FeedParser();
    const link = '{"href":"a","title":"a"},';
    const bodies = [
      '{"publications":[' + '{},'.repeat(1e7) + '{}]}',
      '<feed><entry>' + '<a/>'.repeat(7e6) + '</entry></feed>',
      '{"navigation":[' + link.repeat(7e4) + '{}]}',
      '<feed>' + '<entry><title>A</title></entry>'.repeat(2e4) + '</feed>',
    ];
    for (const body of bodies) {
      const raw = { bytes: Buffer.from(body), url: 'https://books.test/' + 'a'.repeat(2000) + '/' };
      console.log(await parser.parse(raw).then((feed) => feed.entries.length, (error) => error.kind));
    }`;
  const flags = ['--max-old-space-size=512', '--input-type=module', '--eval', script];
  const env = { NO_COLOR: '1' };
  const { stdout } = await promisify(execFile)(process.execPath, flags, { env });
  expect(stdout.trim().split('\n')).toEqual(['limit', 'limit', 'limit', '20000']);
});
