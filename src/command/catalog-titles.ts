import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import type { Surroundings } from '../app.js';
import { SECOND } from '../base/clock.js';
import type { Config, Source } from '../config/config.js';
import { withTitles } from '../config/with-titles.js';
import { crawlPlan } from '../poller/crawl-plan.js';
import { createConnector } from '../upstream/connector.js';
import { NOT_MODIFIED } from '../upstream/upstream.js';

const PATIENCE = 5 * SECOND;

/**
 * Names catalogs that were given by URL alone. A name is remembered, because the slug comes from
 * it, and saved links and stored pages have to outlast a start while the source is down.
 */
export async function withCatalogTitles(
  config: Config,
  surroundings: Surroundings,
): Promise<Config> {
  const { dir } = config.storage;
  const file = join(dir, 'titles.json');
  const known = await readFile(file, 'utf8')
    .then((text) => JSON.parse(text) as (string | null)[])
    .catch(() => []);
  const titles = await Promise.all(
    config.sources.map((source, index) => known[index] ?? fetchTitle(source, config, surroundings)),
  );
  // Opening the store reports a folder that can't be written, and in better words.
  await mkdir(dir, { recursive: true, mode: 0o700 })
    .then(() => writeFile(file, JSON.stringify(titles)))
    .catch(() => {});
  return withTitles(config, titles);
}

async function fetchTitle(
  source: Source,
  { server: { contact } }: Config,
  surroundings: Surroundings,
): Promise<string | undefined> {
  if (source.path) return basename(source.path);
  const connector = createConnector({ ...surroundings, contact });
  const upstream = connector.connect(source);
  try {
    const fetched = await upstream.feed(source.url, { signal: AbortSignal.timeout(PATIENCE) });
    if (fetched === NOT_MODIFIED) return undefined;
    // A file server's title is a path, or missing. Its address stays out, as readers see the name.
    const { profile } = crawlPlan(source, fetched.feed);
    return profile?.showsDirectories ? profile.name : fetched.feed.title;
  } catch {
    // The first crawl meets the same failure, and reports it.
    return undefined;
  } finally {
    await Promise.all([upstream.close(), connector.close()]);
  }
}
