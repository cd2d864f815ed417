// The crawl's baseline: fetches and parses the same pages with the built code, and keeps nothing.
// Argument: the first page's URL
import { request } from 'undici';
import { parseFeed } from '../../dist/opds/parse/parse-document.js';

const started = performance.now();
for (let url = process.argv[2]; url; ) {
  const bytes = await (await request(url)).body.bytes();
  url = parseFeed({ bytes, url }).links.find(({ rel }) => rel === 'next')?.href;
}
process.send?.(performance.now() - started, () => process.exit());
