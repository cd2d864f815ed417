import { join } from 'node:path';
import type { Clock } from '../base/clock.js';
import type { Logger } from '../base/logger.js';
import type { Store } from '../store/store.js';
import { KeptFiles } from './disk/kept-files.js';
import { KepubMaker } from './kepub/kepub-maker.js';
import { DeliveryLog } from './relay/delivery-log.js';

/** What downloads share for as long as the server runs, whatever a reload changes. */
export interface FileServices {
  readonly deliveries: DeliveryLog;
  readonly kept: KeptFiles;
  readonly kepubs: KepubMaker;
  readonly clock: Clock;
  readonly logger: Logger;
  /** Ends the work that outlives its request. */
  readonly signal: AbortSignal;
}

export interface FileServiceOptions {
  /** `storage.dir`. */
  readonly dir: string;
  readonly store: Store;
  readonly clock: Clock;
  readonly logger: Logger;
  readonly signal: AbortSignal;
}

export function createFileServices(options: FileServiceOptions): FileServices {
  const { dir, clock, logger, signal } = options;
  const kept = new KeptFiles({ dir: join(dir, 'files'), clock, logger });
  return {
    deliveries: new DeliveryLog(options),
    kept,
    kepubs: new KepubMaker({ kept, clock, signal }),
    ...{ clock, logger, signal },
  };
}
