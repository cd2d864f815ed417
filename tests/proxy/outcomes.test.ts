import { once } from 'node:events';
import { readdirSync, rmSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { aggregator, crawled } from '../support/aggregator.js';
import { atom, book, sends, staticSource } from '../support/static-source.js';
import { until } from '../support/until.js';

const ZIP = 'PK\x03\x04 a book';

async function offering(serve) {
  const upstream = await staticSource({ '/opds': atom(book('Dune', '/file')), '/file': serve });
  const app = await aggregator({ feeds: [{ name: 'Home', url: upstream.url }] });
  const [{ href }] = (await app.feed('/opds/source/home/')).entries[0].files;
  /** The statuses of downloads, and the source's faults. */
  const counted = async () => {
    const { text } = await app.get('/metrics');
    const series =
      /^opds_(?:http_requests_total.*\/file\/.*status|upstream_errors_total.*fault)="(.+)"\} (\d+)/gm;
    return Object.fromEntries(
      [...text.matchAll(series)].map(([, label, count]) => [label, Number(count)]),
    );
  };
  const expectCounted = (counts) => until(async () => expect(await counted()).toEqual(counts));
  return { upstream, url: app.origin + href, expectCounted };
}

const started = async (url, options = {}) => (await once(get(url, options), 'response'))[0];

it('counts a download that its source breaks off as a failure of both', async () => {
  const answers = [];
  const { url, expectCounted } = await offering((_, response) => {
    answers.push(response);
    response.writeHead(200, { 'content-length': 5000 }).write(ZIP);
  });
  const download = await started(url);
  answers[0].destroy();
  await expect(download.toArray()).rejects.toThrow();
  await expectCounted({ 502: 1, unreachable: 1 });
});

it('counts a login page in place of a book as a fault of the source', async () => {
  const { url, expectCounted } = await offering(sends('text/html', '<html>Sign in</html>'));
  await (await started(url)).toArray();
  await expectCounted({ 502: 1, 'web-page': 1 });
});

it('counts a reader who leaves before the first byte as 499, and blames no source', async () => {
  const { upstream, url, expectCounted } = await offering(() => {});
  const request = get(url).on('error', () => {});
  await until(() => expect(upstream.requests.at(-1).url).toBe('/file'));
  request.destroy();
  await expectCounted({ 499: 1 });
});

it('counts a reader who leaves halfway likewise', async () => {
  const { url, expectCounted } = await offering((_, response) =>
    response.writeHead(200).write(ZIP),
  );
  (await started(url)).destroy();
  await expectCounted({ 499: 1 });
});

it('counts readers who hang up on the last byte as served', async () => {
  const file = Buffer.alloc(300_000, ZIP);
  const { url, expectCounted } = await offering(sends('', file, { 'content-length': file.length }));
  for (let turn = 0; turn < 20; turn++) await (await started(url, { agent: false })).toArray();
  await expectCounted({ 200: 20 });
});

it('makes the folder of covers again after it was deleted', async () => {
  const { app, upstream } = await crawled({ books: 1 });
  const cover = (await app.feed('/opds/all')).entries[0].href('http://opds-spec.org/image');
  const image = await app.bytes(cover);
  const untilKept = () =>
    until(() => expect(readdirSync(join(app.dir, 'kept')).join()).toContain('.json'));
  await untilKept();
  rmSync(join(app.dir, 'kept'), { recursive: true });
  await app.bytes(cover);
  await untilKept();
  await upstream.stop();
  expect(await app.bytes(cover)).toEqual(image);
});
