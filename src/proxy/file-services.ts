import { join } from 'node:path';
import type { Clock } from '../base/clock.js';
import type { Logger } from '../base/logger.js';
import type { Store } from '../store/store.js';
import { DeliveryLog } from './delivery-log.js';
import { KeptFiles } from './disk/kept-files.js';

/** What downloads share for as long as the server runs, whatever a reload changes. */
export interface FileServices {
  readonly deliveries: DeliveryLog;
  readonly kept: KeptFiles;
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
  return {
    deliveries: new DeliveryLog(options),
    kept: new KeptFiles({ dir: join(dir, 'files'), clock, logger }),
    signal,
  };
}
