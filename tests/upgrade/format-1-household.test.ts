// format-1-household/ has a store of each kind as commit 0c158c3 left it: two readers with places
// and reading lists, and for each a webhook call that had not gone through.

import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { describe, expect, it } from 'vitest';
import { DAY } from '../../src/base/clock.js';
import { systemNetwork } from '../../src/upstream/remote/network/network.js';
import { auth, device, KIM, loggedIn, OWNERS_TOKEN } from '../http/household/household.js';
import { aggregator } from '../support/aggregator.js';
import { fakeClock } from '../support/fake-clock.js';
import { loopbackServer } from '../support/loopback-server.js';
import { mockCatalog } from '../support/mock-catalog.js';
import { lacksPostgres, postgresCluster, sql } from '../support/postgres.js';
import { tempDir } from '../support/temp-dir.js';
import { until } from '../support/until.js';
import { FEEDS, HOME, LATER, leadingTo, TOWN } from './sources.js';

const fixture = (name) => join(import.meta.dirname, 'format-1-household', name);
const failFeeds = ({ url }, response) => url.includes('opds') && !!response.writeHead(500).end();

it('opens whole on SQLite', async () => {
  const dir = tempDir();
  copyFileSync(fixture('store.sqlite'), join(dir, 'store.sqlite'));
  await opensWhole('sqlite', { dir });
});

describe.skipIf(lacksPostgres())('on PostgreSQL', () => {
  const cluster = postgresCluster();
  it('opens whole', async () => {
    const url = await cluster.freshDatabase();
    await sql(url, readFileSync(fixture('postgres.sql'), 'utf8'));
    await opensWhole('postgres', { dir: tempDir(), url });
  });
});

async function opensWhole(kind, { dir, url }) {
  const saved = JSON.parse(readFileSync(fixture(`${kind}.json`), 'utf8'));
  const mocks = [
    await mockCatalog({ books: [...LATER, ...HOME.slice(0, 8)], title: 'Home' }),
    await mockCatalog({ books: TOWN, version: 2, title: 'Town' }),
  ];
  for (const mock of mocks) mock.intercept(failFeeds);
  const told = [];
  const webhook = await loopbackServer(async (request, response) => {
    told.push(await json(request));
    response.end();
  });
  const settings = {
    server: { auth, tokens: [OWNERS_TOKEN] },
    users: [{ ...KIM, hide: 'subject:romance' }],
    feeds: FEEDS,
    storage: { url },
    polling: { interval: '240h', check_new: '0' },
    wanted: { webhook: webhook.origin },
  };
  const clock = fakeClock(Date.UTC(2026, 0, 1) + DAY);
  const network = leadingTo(systemNetwork, mocks);
  const upgraded = await aggregator(settings, { dir, clock, network });
  await expectWhole(upgraded, saved);
  await until(() => expect(told).toHaveLength(2));

  for (const mock of mocks) mock.heal();
  await upgraded.post('/opds/refresh').expect(200);
  await expectWhole(await upgraded.restart(), saved);
  expect(told.map(({ user }) => user).sort()).toEqual(['ann', 'kim']);
  for (const message of told) expect(JSON.stringify(message)).toContain('Kindred');
}

async function expectWhole(app, { places, wanted, kimsBooks, kimsLinks }) {
  const kim = loggedIn(app, KIM);
  for (const [name, reader, secret, title] of [
    ['ann', app, OWNERS_TOKEN, 'Emma'],
    ['kim', kim, KIM.password, "L'île basse"],
  ]) {
    expect((await device(app, name, secret).pull(places[name].document)).body).toEqual(
      places[name],
    );
    expect(await reader.allTitles('/opds/reading')).toEqual([title]);
    expect(await reader.json('/api/wanted')).toMatchObject(wanted[name]);
  }
  expect((await app.allTitles('/opds/popular')).sort()).toEqual(['Emma', "L'île basse"]);
  expect(await kim.allTitles('/opds/all')).not.toContain('Emma');
  for (const id of kimsBooks) await kim.get(`/opds/book/${id}`).expect(200);
  for (const link of kimsLinks) await kim.head(link).expect(200);
}
