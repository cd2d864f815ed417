import { type Clock, MINUTE } from '../base/clock.js';
import type { Logger } from '../base/logger.js';
import type { StorageConfig } from '../config/config.js';
import { keptStorage } from '../config/kept-storage.js';
import type { Store } from '../store/store.js';
import { type CoverParts, Covers } from './covers/covers.js';
import { KeptFolder } from './disk/kept-folder.js';
import { MadeFiles } from './disk/made-files.js';
import { type KeepPolicy, KeptFiles } from './keep/kept-files.js';
import { KepubMaker } from './kepub/kepub-maker.js';
import { DeliveryLog } from './relay/delivery-log.js';

/** What downloads share for as long as the server runs, whatever a reload changes. */
export interface FileServices {
  readonly deliveries: DeliveryLog;
  readonly folder: KeptFolder;
  readonly kept: KeptFiles;
  readonly covers: Covers;
  readonly made: MadeFiles;
  readonly kepubs: KepubMaker;
  readonly clock: Clock;
  readonly logger: Logger;
  /** Ends the work that outlives its request. */
  readonly signal: AbortSignal;
}

export interface FileServiceOptions extends Pick<CoverParts, 'metrics' | 'crawledAt'> {
  readonly storage: StorageConfig;
  readonly policy: KeepPolicy;
  readonly store: Store;
  readonly clock: Clock;
  readonly logger: Logger;
  readonly signal: AbortSignal;
}

export function createFileServices(options: FileServiceOptions): FileServices {
  const { storage, store, clock, logger, signal } = options;
  const folder = new KeptFolder({ ...keptStorage(storage), shared: store.shared });
  const made = new MadeFiles(folder, clock);
  let nextWarning = 0;
  // A full or read-only disk costs the copy, never the download.
  const onDiskFailure = (error: unknown): void => {
    if (clock.now() < nextWarning) return;
    nextWarning = clock.now() + 10 * MINUTE;
    logger.warn(`Files and covers are not being kept: ${(error as Error).message}.`);
  };
  return {
    deliveries: new DeliveryLog(options),
    kept: new KeptFiles({ ...options, folder, onDiskFailure }),
    covers: new Covers({ ...options, folder, onDiskFailure }),
    kepubs: new KepubMaker({ made, clock, signal }),
    ...{ folder, made, clock, logger, signal },
  };
}
