import pLimit from 'p-limit';
import { SECOND, sleep } from '../base/clock.js';
import type { Logger } from '../base/logger.js';
import type { Config } from '../config/config.js';
import { withLastingSlugs } from '../poller/source-registry.js';
import { LiveMap } from '../store/live-map.js';
import type { LockContext } from '../store/wait-for-lock.js';
import { demoFolder, overruled, settingsInForce, sourcesInForce } from './in-force.js';
import { NO_SETTINGS, type StoredSettings, settingsRecord } from './stored-settings.js';

export interface SettingsParts extends LockContext {
  readonly logger: Logger;
  readonly signal: AbortSignal;
  /** Makes the running server follow these settings. */
  apply(config: Config): Promise<void>;
}

const RETRY = 10 * SECOND;

/** Keeps the server on the settings in force. A reload and a stored change take the same path. */
export class Settings {
  /** From the file and the variables. */
  file: Config;
  inForce: Config;
  /** Why the last reload was refused, if it was. */
  reloadError?: string;
  readonly #parts: SettingsParts;
  readonly #stored: LiveMap<StoredSettings>;
  readonly #inTurn = pLimit(1);
  #applied?: StoredSettings;

  constructor(file: Config, parts: SettingsParts) {
    this.file = file;
    this.inForce = file;
    this.#parts = parts;
    this.#stored = new LiveMap(settingsRecord(parts.store), () => {
      if (this.#applied) this.#follow().catch(() => {});
    });
  }

  get stored(): StoredSettings {
    return this.#stored.records.get('') ?? NO_SETTINGS;
  }

  /** For the start and for a reload. If `read` or anything after it fails, the old file stands. */
  async load(read: () => Config): Promise<void> {
    try {
      const file = read();
      await this.#inTurn(() => this.#apply(file));
      this.reloadError = undefined;
    } catch (error) {
      this.reloadError = (error as Error).message;
      throw error;
    }
    await this.#catchUp();
  }

  /** Resolves when the change is in force here. `edit` may run again, and refuses by throwing. */
  async change(edit: (stored: StoredSettings) => StoredSettings): Promise<void> {
    await this.#stored.collection.update('', (stored = NO_SETTINGS) => edit(stored));
    await this.#catchUp();
  }

  /** Resolves when no change is being applied any more. */
  async stop(): Promise<void> {
    this.#stored.close();
    await this.#inTurn(() => {});
  }

  #catchUp(): Promise<void> {
    return this.#inTurn(async () => {
      await this.#stored.load();
      if (this.#applied !== this.stored) await this.#apply(this.file);
    });
  }

  /** A removed user must not stay let in because the store was away for a moment. */
  async #follow(): Promise<void> {
    const { clock, logger, signal } = this.#parts;
    while (!signal.aborted) {
      try {
        return await this.#catchUp();
      } catch (error) {
        logger.warn(`The changed settings are not in force yet: ${(error as Error).message}`);
        await sleep(clock, RETRY, signal);
      }
    }
  }

  async #apply(file: Config): Promise<void> {
    await this.#stored.load();
    const { stored } = this;
    if (stored.feeds.some(({ isDemo }) => isDemo)) {
      await (await import('../demo/demo-folder.js')).writeDemoFolder(demoFolder(file));
    }
    const sources = await withLastingSlugs(sourcesInForce(file, stored), this.#parts);
    const config = settingsInForce(file, stored, sources);
    await this.#parts.apply(config);
    [this.file, this.inForce, this.#applied] = [file, config, stored];
    for (const name of overruled(stored, config)) {
      this.#parts.logger.warn(
        { name },
        'The config file overrules what the browser added under this name',
      );
    }
  }
}
