import { basename } from 'node:path';
import { z } from 'zod';
import { FieldError, readFields } from '../base/field-error.js';
import { lastingSlugOf } from '../base/lasting-slug.js';
import { randomLetters } from '../base/random-letters.js';
import { RequestError } from '../base/request-error.js';
import { typedName } from '../base/typed-name.js';
import type { Source } from '../config/config.js';
import { freeName } from '../config/with-titles.js';
import type { Finding } from '../poller/examine/examine-source.js';
import { flawOf } from '../search/query/query-flaw.js';
import { changedValues, isReachedAnew, withSchemes } from './feed-values.js';
import { allowedFolder } from './folder-roots.js';
import { sourceOf, sourcesInForce } from './in-force.js';
import type { Settings } from './settings.js';
import type { StoredFeed, StoredSettings } from './stored-settings.js';
import type { TrialParts } from './try-source.js';

type Input = Readonly<Record<string, unknown>>;

const MOST_SOURCES = 200;

/** What a request may hold besides the keys of an item of `feeds`. */
const OPTIONS = z.looseObject({
  name: typedName.optional(),
  /** Takes it without a trial, as for a server that is asleep. */
  untried: z.boolean().optional(),
  /** Among the stored sources, from 0. */
  position: z.number().int().min(0).optional(),
});

/** Adds, changes and removes the sources that aren't the file's. Each returns it as it then is. */
export class SourceSettings {
  readonly #settings: Settings;
  readonly #parts: TrialParts;

  constructor(settings: Settings, parts: TrialParts) {
    this.#settings = settings;
    this.#parts = parts;
  }

  get(slug: string): Source {
    return this.#find((source) => source.slug === slug);
  }

  /** Undefined for one of the file. */
  storedOf({ id }: Source): StoredFeed | undefined {
    return this.#settings.stored.feeds.find((feed) => feed.id === id);
  }

  /** With `isUnnamed`, it is named after the catalog's title or the folder. */
  async add(input: Input, isUnnamed = false): Promise<Source> {
    const { untried, position, ...given } = readFields(OPTIONS, input);
    const id = randomLetters(10);
    const draft = { id, values: changedValues(isUnnamed ? { name: id } : {}, given) };
    const { feed, title } = await this.#tried(draft, untried);
    const named = isUnnamed
      ? { ...feed, values: { ...feed.values, name: this.#nameFrom(title) } }
      : feed;
    return this.#put(id, () => named, position);
  }

  addDemo(): Promise<Source> | Source {
    const known = this.#settings.stored.feeds.find(({ isDemo }) => isDemo);
    if (known) return this.#find(({ id }) => id === known.id);
    const demo = {
      id: randomLetters(10),
      values: { name: this.#nameFrom('Demo books') },
      isDemo: true,
    };
    return this.#put(demo.id, () => demo);
  }

  async change(slug: string, input: Input): Promise<Source> {
    const old = this.editable(slug);
    const { untried, position, ...given } = readFields(OPTIONS, input);
    const draft = { ...old, values: changedValues(old.values, given) };
    const { feed } = isReachedAnew(old.values, draft.values)
      ? await this.#tried(draft, untried)
      : { feed: draft };
    // Only what this request changes is written, so that another's change meanwhile stays.
    const changed = Object.keys({ ...old.values, ...feed.values }).filter(
      (key) => old.values[key] !== feed.values[key],
    );
    const edit = (current?: StoredFeed): StoredFeed => {
      if (!current) throw noSuchSource();
      if (isReachedAnew(old.values, current.values)) {
        throw new RequestError(409, 'Its address or login was changed meanwhile. Try again.');
      }
      const values = Object.entries({
        ...current.values,
        ...Object.fromEntries(changed.map((key) => [key, feed.values[key]])),
      });
      return {
        ...feed,
        values: Object.fromEntries(values.filter(([, value]) => value !== undefined)),
      };
    };
    return this.#put(old.id, edit, position);
  }

  async remove(slug: string): Promise<void> {
    const { id } = this.editable(slug);
    const lastingSlug = lastingSlugOf(this.get(slug));
    await this.#settings.change((stored) => ({
      ...stored,
      feeds: stored.feeds.filter((feed) => feed.id !== id),
      // A later source may get the same lasting slug, and must not be shown to them unasked.
      users: stored.users.map((user) => ({
        ...user,
        sources: user.sources?.filter((own) => own !== lastingSlug),
      })),
    }));
  }

  #find(isIt: (source: Source) => boolean): Source {
    const source = this.#settings.inForce.sources.find(isIt);
    if (!source) throw noSuchSource();
    return source;
  }

  /** Throws for one of the file. */
  editable(slug: string): StoredFeed {
    const stored = this.storedOf(this.get(slug));
    if (stored) return stored;
    throw new RequestError(
      409,
      'This source is set in the config file or by variables. Change it there.',
    );
  }

  #nameFrom(title: string): string {
    return freeName(title, new Set(this.#settings.inForce.sources.map(({ slug }) => slug)));
  }

  /** Settles its folder or its scheme, and throws a `FieldError` if no catalog can be read there. */
  async #tried(draft: StoredFeed, untried = false): Promise<{ feed: StoredFeed; title: string }> {
    const { trySource, refusalOf, isFatal } = await import('./try-source.js');
    const failures: Finding[] = [];
    for (const candidate of withSchemes(draft.values)) {
      const feed = await this.#withRealFolder({ ...draft, values: candidate });
      const source = sourceOf(feed, this.#settings.file, flawOf);
      this.#requireFreeName(source, this.#settings.stored);
      const findings = untried ? [] : await trySource(source, this.#parts);
      failures.push(...findings.filter(isFatal));
      if (findings.some(isFatal)) continue;
      const found = findings.slice(0, 10).map(({ topic, text }) => `${topic}: ${text}`);
      return { feed: { ...feed, found }, title: findings[0]?.title ?? basename(source.path ?? '') };
    }
    throw refusalOf(failures, 'path' in draft.values ? 'path' : 'url');
  }

  async #withRealFolder(feed: StoredFeed): Promise<StoredFeed> {
    const { file } = this.#settings;
    const { path } = sourceOf(feed, file);
    if (!path) return feed;
    return {
      ...feed,
      values: { ...feed.values, path: await allowedFolder(path, file.server.folderRoots) },
    };
  }

  async #put(
    id: string,
    edit: (old?: StoredFeed) => StoredFeed,
    position?: number,
  ): Promise<Source> {
    await this.#settings.change((stored) => {
      const at = stored.feeds.findIndex((feed) => feed.id === id);
      const feed = edit(stored.feeds[at]);
      this.#requireFreeName(sourceOf(feed, this.#settings.file, flawOf), stored);
      const feeds = stored.feeds.filter((other) => other.id !== id);
      if (feeds.length >= MOST_SOURCES)
        throw new RequestError(409, `At most ${MOST_SOURCES} sources can be stored.`);
      feeds.splice(position ?? (at < 0 ? feeds.length : at), 0, feed);
      this.#requireSameHiding(stored, { ...stored, feeds });
      return { ...stored, feeds };
    });
    return this.#find((source) => source.id === id);
  }

  /** A `hide` that names a source would stop hiding it under its new name. */
  #requireSameHiding(before: StoredSettings, after: StoredSettings): void {
    const { file } = this.#settings;
    const isSound = (hide: string, stored: StoredSettings): boolean =>
      !flawOf(
        hide,
        sourcesInForce(file, stored).map(({ slug }) => slug),
      );
    const user = before.users.find(
      ({ hide }) => hide && isSound(hide, before) && !isSound(hide, after),
    );
    if (user)
      throw new FieldError(
        { name: `is named in what is hidden from ${user.name}. Change that first` },
        409,
      );
  }

  #requireFreeName({ id, slug }: Source, { feeds }: StoredSettings): void {
    const { file } = this.#settings;
    const others = [...file.sources, ...feeds.map((feed) => sourceOf(feed, file))];
    const holder = others.find((other) => other.slug === slug && other.id !== id);
    if (holder)
      throw new FieldError({ name: `is too like that of the source ${holder.name}` }, 409);
  }
}

function noSuchSource(): RequestError {
  return new RequestError(404, 'There is no such source.');
}
