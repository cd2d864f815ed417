import { hash } from 'node:crypto';
import { type Clock, MINUTE } from '../base/clock.js';
import { digest } from '../base/hash.js';
import { randomLetters } from '../base/random-letters.js';
import { RequestError } from '../base/request-error.js';
import { Collection } from '../store/collection.js';
import { LiveMap } from '../store/live-map.js';
import type { Store } from '../store/store.js';
import { type Transaction, transact } from '../store/transaction.js';
import type { Device, DeviceSettings } from './device.js';

const RECORDS = 'device-record:';
const MOST_PER_READER = 100;
/** A page of covers must not be a write for each. */
const SEEN_EVERY = 5 * MINUTE;

/** Every reader's devices, current on all replicas. */
export class Devices {
  readonly #clock: Clock;
  readonly #devices: LiveMap<Device>;
  readonly #seen: Collection<number>;
  readonly #seenHere = new Map<string, number>();
  #bySyncKey = new Map<string, Device>();
  readonly #revisions = new Map<string, string>();

  constructor({ store, clock }: { readonly store: Store; readonly clock: Clock }) {
    this.#clock = clock;
    this.#seen = new Collection(store, 'device-seen:');
    this.#devices = new LiveMap(new Collection<Device>(store, 'device:'), () => {
      this.#bySyncKey = new Map(this.all.map((device) => [hash('md5', device.token), device]));
      this.#revisions.clear();
    });
  }

  async load(): Promise<void> {
    await this.#devices.load();
  }

  /** For those who keep something for each device, to hear of changes. */
  get collection(): Collection<Device> {
    return this.#devices.collection;
  }

  /** Oldest first. */
  get all(): Device[] {
    return [...this.#devices.records.values()].sort((a, b) => a.createdAt - b.createdAt);
  }

  of(reader: string): Device[] {
    return this.all.filter((device) => device.reader === reader);
  }

  /** Changes with any of this reader's devices, and with no other's. */
  revisionOf(reader: string): string {
    const revision = this.#revisions.get(reader) ?? digest(JSON.stringify(this.of(reader)));
    this.#revisions.set(reader, revision);
    return revision;
  }

  /** Another reader's device answers as one that doesn't exist. */
  get(reader: string, id: string): Device {
    return theirs(reader, this.#devices.records.get(id));
  }

  /** The MD5 of its token, which is what KOReader's sync sends. */
  withSyncKey(key: string): Device | undefined {
    return this.#bySyncKey.get(key);
  }

  withToken(token: string): Device | undefined {
    // An e-ink keyboard capitalises the first letter.
    return this.withSyncKey(hash('md5', token.toLowerCase()));
  }

  async add(reader: string, settings: DeviceSettings): Promise<Device> {
    if (this.of(reader).length >= MOST_PER_READER) {
      throw new RequestError(
        409,
        `A reader may have ${MOST_PER_READER} devices. Revoke one first.`,
      );
    }
    const [id, token] = [randomLetters(10), randomLetters()];
    const device = { ...settings, id, reader, token, createdAt: this.#clock.now() };
    await this.collection.set(id, device);
    return device;
  }

  change(reader: string, id: string, settings: Partial<DeviceSettings>): Promise<Device> {
    return this.collection.update(id, (old) => ({ ...theirs(reader, old), ...settings }));
  }

  /** Records of one kind that are kept for a device, and go when it is revoked. */
  recordsOf<T>({ id }: Pick<Device, 'id'>, kind: string): Collection<T> {
    return new Collection(this.collection.store, `${RECORDS}${id}:${kind}:`);
  }

  /** For slow work, which would otherwise leave records behind that nothing clears away. */
  unlessRevoked(
    { id, reader }: Device,
    work: (transaction: Transaction) => unknown,
  ): Promise<void> {
    return transact(this.collection.store, async (transaction) => {
      theirs(reader, await transaction.get(this.collection, id));
      await work(transaction);
    });
  }

  revoke(devices: readonly Device[]): Promise<void> {
    const { store } = this.collection;
    const records = new Collection(store, RECORDS);
    return transact(store, async (transaction) => {
      for (const { id } of devices) {
        for (const key of await store.keys(`${RECORDS}${id}:`)) {
          transaction.set(records, key.slice(RECORDS.length), undefined);
        }
        transaction.set(this.collection, id, undefined);
        transaction.set(this.#seen, id, undefined);
      }
    });
  }

  noteSeen({ id }: Device): void {
    const now = this.#clock.now();
    if (now - (this.#seenHere.get(id) ?? -Infinity) < SEEN_EVERY) return;
    this.#seenHere.set(id, now);
    // No request waits or fails for this.
    this.#seen.set(id, now).catch(() => {});
  }

  async lastSeen({ id }: Device): Promise<number | undefined> {
    return Math.max((await this.#seen.get(id)) ?? 0, this.#seenHere.get(id) ?? 0) || undefined;
  }
}

function theirs(reader: string, device: Device | undefined): Device {
  if (device?.reader !== reader) throw new RequestError(404, 'There is no such device.');
  return device;
}
