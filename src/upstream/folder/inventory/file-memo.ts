import type { KnownFile } from '../scan/known-file.js';

type Files = readonly (KnownFile | undefined)[];

/** Caches a value made from a list of files, until the record of any of them is replaced. */
export class FileMemo<T> {
  readonly #made = new WeakMap<KnownFile, { readonly files: Files; readonly value: T }>();

  get(files: Files): T | undefined {
    const before = files[0] && this.#made.get(files[0]);
    if (before?.files.length !== files.length) return undefined;
    return before.files.every((file, at) => file === files[at]) ? before.value : undefined;
  }

  set(files: Files, value: T): T {
    if (files[0]) this.#made.set(files[0], { files, value });
    return value;
  }
}
