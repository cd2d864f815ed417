import { expect, it } from 'vitest';
import { crawled } from '../support/aggregator.js';
import { auth, household, KIM } from './household/household.js';

const PROXIED = { 'x-forwarded-proto': 'https', 'x-forwarded-host': 'books.example' };

it.each([
  ['the host that was asked', {}, { host: 'nas:8080' }, 'http://nas:8080'],
  ['base_url', { base_url: 'https://home.example/books' }, PROXIED, 'https://home.example/books'],
  ['what a trusted proxy says', { trust_proxy: 'loopback' }, PROXIED, 'https://books.example'],
  ['nothing behind a proxy that is not trusted', {}, PROXIED, ''],
  ['nothing for a host that is none', {}, { host: 'a"b<' }, ''],
])('starts the search template with %s', async (_, server, headers, start) => {
  const { app } = await crawled({ server });
  const description = (sent) =>
    app.get('/opds/search/opensearch.xml').set(sent).responseType('blob');
  await description({ host: 'earlier.example' });
  expect(String((await description(headers)).body)).toContain(
    `template="${start}/opds/search?q={searchTerms}"`,
  );
});

it("shows each reader their own addresses, and no secret that they didn't send", async () => {
  const base_url = 'https://home.example/books';
  const { app, kim } = await household({ Home: {} }, {}, { server: { auth, base_url } });
  const textOf = async (request) => (await request.expect(200)).text.replace(/<[^>]+>/g, '');
  const byPassword = await textOf(kim.get('/connect'));
  const byToken = await textOf(app.anonymous.get(`/k/${KIM.tokens[0]}/connect`));

  expect(byPassword).toContain(`${base_url}/opds`);
  expect(byPassword).not.toContain(KIM.tokens[0]);
  expect(byToken).toContain(`${base_url}/k/${KIM.tokens[0]}/opds`);
  for (const text of [byPassword, byToken]) {
    expect(text).toContain(`${base_url}/kosync`);
    expect(text).toContain(`${base_url}/torznab`);
    expect(text).toContain('log in as kim');
  }
  expect(await textOf(app.get('/connect'))).toContain('log in as ann');
  expect(await textOf((await crawled()).app.get('/connect'))).toContain('The sync is off');
});
