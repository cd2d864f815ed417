import type { Corrections } from '../aggregate/library/corrections/corrections.js';
import type { Logger } from '../base/logger.js';
import type { CatalogFor } from '../catalog/catalog.js';
import type { Keeping } from '../catalog/keeping/keeping.js';
import type { StatusReport } from '../catalog/status/status-report.js';
import type { ServerConfig, User } from '../config/config.js';
import type { Delivery } from '../delivery/delivery.js';
import type { Metrics } from '../metrics/metrics.js';
import type { SourceStatus } from '../poller/source-status.js';
import type { FileServices } from '../proxy/file-services.js';
import type { Settings } from '../settings/settings.js';
import type { Setup } from '../settings/setup.js';
import type { SourceSettings } from '../settings/source-settings.js';
import type { UserSettings } from '../settings/user-settings.js';
import type { Store } from '../store/store.js';
import type { Accounts } from '../users/accounts.js';
import type { Devices } from '../users/devices.js';
import type { Sessions } from '../users/sessions.js';
import type { Login } from './access/login.js';
import type { ResponseCache } from './sending/response-cache.js';

/** What the routes need of the rest of the server. */
export interface Services {
  readonly server: ServerConfig;
  /** For the login, and for a link that names its reader. A route takes its catalog from the visit. */
  readonly catalogFor: CatalogFor;
  readonly accounts: Accounts;
  readonly sessions: Sessions;
  readonly devices: Devices;
  readonly corrections: Corrections;
  readonly keeping: Keeping;
  /** Absent until mail or conversion is turned on. */
  readonly delivery?: Delivery;
  readonly store: Store;
  readonly settings: Settings;
  readonly setup: Setup;
  readonly sourceSettings: SourceSettings;
  readonly userSettings: UserSettings;
  readonly files: FileServices;
  readonly metrics: Metrics;
  readonly logger: Logger;
  status(): StatusReport;
  /** Resolves when the source has been crawled and indexed. */
  refresh(slug: string): Promise<SourceStatus>;
  /** How many books someone with these limits would see. */
  countLeft(limits: Pick<User, 'sources' | 'hide'>): Promise<number>;
  recordDownload(bookId: string): Promise<void>;
  /** Looks for new books in these sources, for a moment. Undefined when no look is due. */
  checkArrivals?(slugs: readonly string[]): Promise<void> | undefined;
}

export interface RouteContext extends Services {
  readonly cache: ResponseCache;
  readonly login: Login;
}
