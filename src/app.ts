import { randomBytes } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import type { RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Clock } from './base/clock.js';
import type { Logger } from './base/logger.js';
import { type Catalogs, createCatalogs } from './catalog/catalogs.js';
import { type StatusReport, statusReport } from './catalog/status/status-report.js';
import { type Config, conversionCommand } from './config/config.js';
import type { Delivery } from './delivery/delivery.js';
import { WrongGuesses } from './http/access/wrong-guesses.js';
import { createHandler } from './http/handler.js';
import { listen } from './http/listen.js';
import { addStateGauges } from './http/state-gauges.js';
import { createMetrics } from './metrics/metrics.js';
import { createSealer } from './proxy/links/sealer.js';
import { Settings } from './settings/settings.js';
import { Setup } from './settings/setup.js';
import { SourceSettings } from './settings/source-settings.js';
import { UserSettings } from './settings/user-settings.js';
import { openStore } from './store/open-store.js';
import type { Store } from './store/store.js';
import { READER_PATIENCE } from './upstream/patience.js';
import type { Network } from './upstream/remote/network/network.js';
import { Accounts } from './users/accounts.js';
import { Devices } from './users/devices.js';
import { Sessions } from './users/sessions.js';
import { OWNER } from './users/viewer.js';
import { wireLibrary } from './wire-library.js';

export interface Surroundings {
  readonly clock: Clock;
  readonly logger: Logger;
  readonly network?: Network;
}

export interface App {
  readonly address: AddressInfo;
  /** The settings in force. */
  readonly config: Config;
  /** Present if there was no owner at the start. */
  readonly setupCode?: string;
  status(): StatusReport;
  /** The address, the storage, the contact and the webhook stay as they were at the start. */
  reload(read: () => Config): Promise<void>;
  close(): Promise<void>;
}

export async function startApp(config: Config, surroundings: Surroundings): Promise<App> {
  const store = await openStore(config.storage, surroundings);
  const parts = assemble(config, store, surroundings);
  const { settings } = parts;
  try {
    await settings.load(() => config);
    const setupCode = await parts.setup.code();
    const listener = await listen(config.server, parts.handle, surroundings.clock);
    parts.start();
    return {
      address: listener.address,
      get config() {
        return settings.inForce;
      },
      setupCode,
      status: parts.status,
      reload: (read) => settings.load(read),
      close: () => parts.close(listener.drain()),
    };
  } catch (error) {
    await parts.close(Promise.resolve());
    throw error;
  }
}

interface Parts {
  readonly settings: Settings;
  readonly setup: Setup;
  readonly handle: RequestListener;
  start(): void;
  status(): StatusReport;
  close(drained: Promise<void>): Promise<void>;
}

function assemble(initial: Config, store: Store, { clock, logger, network }: Surroundings): Parts {
  const stopping = new AbortController();
  const { signal } = stopping;
  setMaxListeners(0, signal);
  const metrics = createMetrics();
  const common = { store, clock, logger, metrics, signal };

  const parts = wireLibrary(initial, common, {
    network,
    onExpired: (slug) => catalogs?.expire(slug),
  });
  const { connector, sources, poller, keeper, upkeep, enrichment, files, keeping, shelfStore } =
    parts;
  const devices = new Devices(common);
  const sessions = new Sessions(common);
  const guesses = new WrongGuesses(clock);
  const settings = new Settings(initial, { ...common, apply });
  const setup = new Setup(settings, common);
  const sourceSettings = new SourceSettings(settings, { clock, connector });
  const userSettings = new UserSettings(settings);
  let catalogs: Catalogs | undefined;
  let delivery: Delivery | undefined;
  let handler: RequestListener | undefined;

  const status = (): StatusReport =>
    statusReport({
      sources,
      store,
      keeping,
      statuses: poller.statuses(),
      library: keeper.current,
      ready: upkeep.loaded,
      openLibrary: enrichment.status,
      reloadError: settings.reloadError,
    });
  addStateGauges(metrics, status);

  async function startDelivery(): Promise<Delivery> {
    const { Delivery } = await import('./delivery/delivery.js');
    return new Delivery({
      ...{ ...common, files, devices, shelfStore },
      catalogFor: (viewer) => catalogs?.catalogFor(viewer),
      config: () => settings.inForce,
    });
  }

  async function apply(config: Config): Promise<void> {
    const { server, search, openLibrary, sources: named } = config;
    const canMail = config.smtp !== undefined;
    const canConvert = conversionCommand(config) !== undefined;
    if (canMail || canConvert) delivery ??= await startDelivery();
    const secret = server.secret ?? (await store.claim('secret', randomBytes(32).toString('hex')));
    await devices.load();
    const accounts = new Accounts(server, devices);
    const removed = settings.inForce.server.users.filter(({ id }) => !accounts.withId(id));
    await sessions.endAllOf(removed.map(({ id }) => id));
    await sources.replace(named, (upstreams) => poller.configure(upstreams));
    await enrichment.configure(openLibrary);
    const current = await createCatalogs({
      ...{ ...common, ...parts, server, search, secret, devices, canMail, canConvert },
      inventory: files.folder.inventory,
      sealer: createSealer(secret),
      gaps: enrichment.filler,
      gapsRevision: () => enrichment.revision,
    });
    catalogs = current;
    keeping.wake();
    delivery?.wake();
    handler = createHandler(
      {
        ...{ server, keeping, files, metrics, logger, status },
        ...{ devices, sessions, accounts, delivery, store },
        ...{ settings, setup, sourceSettings, userSettings },
        catalogFor: current.catalogFor,
        async countLeft(limits) {
          await upkeep.untilLoaded(READER_PATIENCE, OWNER.id);
          return keeper.countFor(limits);
        },
        checkArrivals: (slugs) =>
          poller.checkArrivals(
            slugs.filter((slug) => !sources.find(slug)?.health?.outage?.isSilent),
          ),
        refresh(slug) {
          keeping.recheck(slug);
          return poller.refresh(slug);
        },
        corrections: keeper.corrections,
        recordDownload: (id) => keeper.recordDownload(id),
      },
      guesses,
    );
  }

  return {
    ...{ settings, setup, status },
    handle: (request, response) => handler?.(request, response),
    start: () => upkeep.start(),

    async close(drained) {
      // The poller stops first, so that a refresh under way gets its answer.
      await Promise.all([poller.stop(), delivery?.stop(), drained]);
      stopping.abort();
      await settings.stop();
      await parts.stop();
      await store.close();
    },
  };
}
