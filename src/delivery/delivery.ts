import pLimit from 'p-limit';
import { HOUR, SECOND } from '../base/clock.js';
import { RequestError } from '../base/request-error.js';
import type { Catalog } from '../catalog/catalog.js';
import type { ShelfStore } from '../shelves/shelf-store.js';
import { Conversions } from './conversions.js';
import type { DeliveryParts } from './job-steps.js';
import { Mailer } from './mailer.js';
import { mailShelves } from './shelf-mail.js';

interface Parts extends DeliveryParts {
  readonly shelfStore: ShelfStore;
}

const RETRY = 30 * SECOND;
const RETRY_PAST_ALLOWANCE = HOUR;

/** Mail and conversion. It is loaded once either is turned on, and then follows the shelves. */
export class Delivery {
  readonly conversions: Conversions;
  readonly mailer: Mailer;
  readonly #parts: Parts;
  readonly #inTurn = pLimit(1);
  readonly #listeners: (() => void)[];
  #isStopped = false;
  #cancelRetry?: () => void;

  constructor(parts: Parts) {
    this.#parts = parts;
    this.conversions = new Conversions(parts);
    this.mailer = new Mailer(parts, this.conversions);
    this.#listeners = [
      parts.shelfStore.onChange(() => this.#followSoon()),
      // The change waits for this, so a book that is shelved right after it counts as later.
      parts.devices.collection.onChange(() => this.#inTurn(() => this.#follow())),
    ];
  }

  /** After each change of the settings, which may have mended the mail server. */
  wake(): void {
    for (const { queue } of [this.conversions, this.mailer]) queue.start();
    this.mailer.queue.retryNow().catch(() => {});
    this.#followSoon();
  }

  async stop(): Promise<void> {
    this.#isStopped = true;
    for (const stopListening of this.#listeners) stopListening();
    await Promise.all([
      this.conversions.queue.stop(),
      this.mailer.queue.stop(),
      this.#inTurn(() => {}),
    ]);
    this.#cancelRetry?.();
  }

  async #mailShelves(catalog: Catalog): Promise<void> {
    const { devices } = this.#parts;
    try {
      for (const device of catalog.mailboxes())
        await mailShelves(catalog, device, { devices, mailer: this.mailer });
    } catch (error) {
      if (!(error instanceof RequestError && error.status === 429)) throw error;
      this.#followAfter(RETRY_PAST_ALLOWANCE);
    }
  }

  #followAfter(wait: number): void {
    this.#cancelRetry?.();
    this.#cancelRetry = this.#parts.clock.after(wait, () => this.#followSoon());
  }

  #followSoon(): void {
    if (this.#inTurn.pendingCount === 0) void this.#inTurn(() => this.#follow());
  }

  async #follow(): Promise<void> {
    const { devices, catalogFor, logger } = this.#parts;
    this.#cancelRetry?.();
    if (this.#isStopped) return;
    try {
      await devices.load();
      for (const id of new Set(devices.all.map(({ reader }) => reader))) {
        const catalog = catalogFor({ id });
        if (!catalog) continue;
        await catalog.untilLoaded();
        await this.#mailShelves(catalog);
        if (catalog.canConvert) await this.conversions.makeAhead(catalog);
      }
    } catch (error) {
      // A library that is still loading is nothing to warn of.
      const level = error instanceof RequestError && error.status === 503 ? 'debug' : 'warn';
      logger[level](
        `The shelves could not be looked over for books to send: ${(error as Error).message}`,
      );
      this.#followAfter(RETRY);
    }
  }
}
