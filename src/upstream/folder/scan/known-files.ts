import { digest } from '../../../base/hash.js';
import { lastingSlugOf } from '../../../base/lasting-slug.js';
import type { Source } from '../../../config/config.js';
import type { Store } from '../../../store/store.js';
import { scanPrefix } from '../../upstream.js';
import type { RawPath } from '../disk/raw-path.js';
import type { KnownFile } from './known-file.js';

const BATCH = 250;

/** The files of the last scan. With a store, one record for each, so that a restart opens none. */
export class KnownFiles {
  readonly #store: Store | undefined;
  readonly #prefix: string;
  readonly #files = new Map<RawPath, KnownFile>();
  readonly #unsaved = new Set<RawPath>();
  #revision = 0;
  #nextSaveAt = BATCH;

  constructor(source: Source, store: Store | undefined) {
    this.#store = store;
    this.#prefix = scanPrefix(lastingSlugOf(source));
  }

  get files(): ReadonlyMap<RawPath, KnownFile> {
    return this.#files;
  }

  /** Rises with every change. */
  get revision(): number {
    return this.#revision;
  }

  async load(): Promise<void> {
    for (const keys of batches((await this.#store?.keys(this.#prefix)) ?? [])) {
      for (const record of (await this.#store?.getMany(keys)) ?? []) this.#take(record);
    }
  }

  /** Takes over what another replica has learnt of these files, or that it has forgotten them. */
  async catchUp(paths: readonly RawPath[]): Promise<void> {
    if (!this.#store?.shared) return;
    for (const batch of batches(paths.filter((path) => !this.#unsaved.has(path)))) {
      const records = await this.#store.getMany(batch.map(this.#keyOf));
      for (const [at, path] of batch.entries()) {
        if (records[at] === undefined && this.#files.delete(path)) this.#revision++;
        else this.#take(records[at]);
      }
    }
  }

  /**
   * Saves now and then, so that a long scan that is stopped goes on where it was. If the store
   * refuses, the scan goes on for the readers' sake, and its last `save` reports it.
   */
  async keep(file: KnownFile): Promise<void> {
    if (JSON.stringify(file) === JSON.stringify(this.#files.get(file.path))) return;
    this.#files.set(file.path, file);
    this.#changed(file.path);
    if (this.#unsaved.size < this.#nextSaveAt) return;
    await this.save().catch(() => {});
    this.#nextSaveAt = Math.max(BATCH, 2 * this.#unsaved.size);
  }

  forget(path: RawPath): void {
    if (this.#files.delete(path)) this.#changed(path);
  }

  async save(): Promise<void> {
    for (const paths of batches([...this.#unsaved])) {
      const kept = paths.flatMap((path) => this.#files.get(path) ?? []);
      const gone = paths.filter((path) => !this.#files.has(path));
      const records = kept.map((file) => [this.#keyOf(file.path), JSON.stringify(file)] as const);
      if (records.length > 0) await this.#store?.set(records);
      if (gone.length > 0) await this.#store?.delete(gone.map(this.#keyOf));
      for (const path of paths) this.#unsaved.delete(path);
    }
  }

  readonly #keyOf = (path: RawPath): string => this.#prefix + digest(path);

  #changed(path: RawPath): void {
    this.#unsaved.add(path);
    this.#revision++;
  }

  #take(record: string | undefined): void {
    if (record === undefined) return;
    const file: KnownFile = JSON.parse(record);
    if (record === JSON.stringify(this.#files.get(file.path))) return;
    this.#files.set(file.path, file);
    this.#revision++;
  }
}

export function* batches<T>(items: readonly T[], size = BATCH): Generator<T[]> {
  for (let at = 0; at < items.length; at += size) yield items.slice(at, at + size);
}
