import { LRUCache } from 'lru-cache';

/** So little that what is read only once is gone before V8 takes it for long-lived. */
const TRIAL_BYTES = 512 * 1024;
const KEYS_REMEMBERED = 1000;

/**
 * Keeps what had to be made twice, and the rest only for a moment (the 2Q policy). A sync that walks
 * the whole catalog thus neither pushes out the pages in use nor fills the heap with its own.
 */
export class RereadCache<Value extends object | string> {
  readonly #kept: LRUCache<string, Value>;
  readonly #onTrial: LRUCache<string, Value>;
  readonly #sizeOf: (value: Value, key: string) => number;
  readonly #seen = new LRUCache<string, true>({ max: KEYS_REMEMBERED });

  constructor(maxBytes: number, sizeCalculation: (value: Value, key: string) => number) {
    this.#sizeOf = sizeCalculation;
    this.#kept = new LRUCache({ maxSize: maxBytes, sizeCalculation });
    this.#onTrial = new LRUCache({ maxSize: TRIAL_BYTES, sizeCalculation });
  }

  get(key: string): Value | undefined {
    // A hit on trial earns nothing: KOReader asks for every page twice, by HEAD and by GET.
    return this.#kept.get(key) ?? this.#onTrial.get(key);
  }

  set(key: string, value: Value): void {
    const isNew = !this.#seen.has(key);
    this.#seen.set(key, true);
    const fitsTrial = this.#sizeOf(value, key) <= TRIAL_BYTES;
    (isNew && fitsTrial ? this.#onTrial : this.#kept).set(key, value);
  }
}
