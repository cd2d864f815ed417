import { digest, fingerprint } from '../base/hash.js';
import type { Source } from '../config/config.js';
import type { Snapshot } from '../store/snapshot.js';
import { readJson, type Store, StoreError } from '../store/store.js';
import { type LockContext, waitForLock } from '../store/wait-for-lock.js';
import { STATE_PREFIX, snapshotKey } from './source-records.js';

/** A source that was configured at some time. It stays when the source goes, as its ids do. */
interface Registered {
  readonly lastingSlug: string;
  /** All that it has had, the latest first. */
  readonly slugs: readonly string[];
  /** Digests of its URL or folder, and of its user name. */
  readonly address?: string;
  readonly account?: string;
  /** Of a source that was added in the browser. */
  readonly id?: string;
}

type Likeness = (known: Registered, source: Registered) => boolean;

const REGISTRY = 'sources';

const sameSlug: Likeness = (known, source) => known.slugs[0] === source.slugs[0];
const sameAddress: Likeness = (known, source) => known.address === source.address;

/** By its id, unchanged, renamed (of several accounts on one server, its own), and moved. */
const SUREST_FIRST: readonly Likeness[] = [
  (known, source) => source.id !== undefined && known.id === source.id,
  (known, source) => sameSlug(known, source) && sameAddress(known, source),
  (known, source) => sameAddress(known, source) && known.account === source.account,
  sameAddress,
  sameSlug,
];

/** Gives each source that has been renamed the slug under which the store and its links know it. */
export async function withLastingSlugs(
  sources: readonly Source[],
  context: LockContext,
): Promise<Source[]> {
  const { store } = context;
  let stored = await readJson<Registered[]>(store, REGISTRY);
  let registry = register(sources, stored ?? []);
  if (JSON.stringify(registry) !== JSON.stringify(stored)) {
    const lock = await waitForLock(REGISTRY, context);
    try {
      stored = await readJson<Registered[]>(store, REGISTRY);
      registry = register(sources, stored ?? (await unregistered(store)));
      await lock.set([[REGISTRY, JSON.stringify(registry)]]).catch(ignoreStoreError);
    } finally {
      await lock.release();
    }
  }
  return sources.map((source, at) => {
    const { lastingSlug = source.slug, slugs = [] } = registry[at] ?? {};
    const formerSlugs = slugs.slice(1);
    return {
      ...source,
      ...(lastingSlug !== source.slug && { lastingSlug }),
      ...(formerSlugs.length > 0 && { formerSlugs }),
      // Saved links hold it, so it must not depend on where the folder is mounted.
      ...(source.path && {
        url: `http://${fingerprint(lastingSlug).toString(36)}.folder.invalid/`,
      }),
    };
  });
}

/** A full disk must not keep the server from starting. The next start comes to the same result. */
function ignoreStoreError(error: unknown): void {
  if (!(error instanceof StoreError)) throw error;
}

/** These sources in their order, then the known ones that are none of them. */
function register(sources: readonly Source[], known: readonly Registered[]): Registered[] {
  const configured = sources.map(({ slug, url, path, auth, id }) => ({
    lastingSlug: slug,
    slugs: [slug],
    address: digest(path ?? url),
    account: digest(auth?.username ?? ''),
    id,
  }));
  const unclaimed = [...known];
  const earlier = new Map<Registered, Registered | undefined>();
  for (const isLike of SUREST_FIRST) {
    for (const source of configured.filter((source) => !earlier.has(source))) {
      const at = unclaimed.findIndex((candidate) => isLike(candidate, source));
      if (at >= 0) earlier.set(source, unclaimed.splice(at, 1)[0]);
    }
  }
  const current = configured.map((source) => {
    const { lastingSlug = freeSlug(source.lastingSlug, known), slugs = [] } =
      earlier.get(source) ?? {};
    return { ...source, lastingSlug, slugs: [...new Set([...source.slugs, ...slugs])] };
  });
  return [...current, ...unclaimed];
}

/** A new source may take the name that a renamed one is still stored under. No slug has a tilde. */
function freeSlug(slug: string, known: readonly Registered[]): string {
  const isTaken = known.some(({ lastingSlug }) => lastingSlug === slug);
  return isTaken ? `${slug}~${known.length}` : slug;
}

/** Older releases kept no registry, but a snapshot begins with its source's URL. */
async function unregistered(store: Store): Promise<Registered[]> {
  const found: Registered[] = [];
  for (const key of await store.keys(STATE_PREFIX)) {
    const slug = key.slice(STATE_PREFIX.length);
    const url = (await readJson<Snapshot>(store, snapshotKey(slug)))?.listings[0]?.url;
    found.push({ lastingSlug: slug, slugs: [slug], address: url && digest(url) });
  }
  return found;
}
