import { isDeepStrictEqual } from 'node:util';
import type { Supplements } from '../aggregate/library/supplement.js';
import type { Clock } from '../base/clock.js';
import type { Logger } from '../base/logger.js';
import type { OpenLibraryConfig } from '../config/config.js';
import { addGauge } from '../metrics/gauges.js';
import type { Metrics } from '../metrics/metrics.js';
import type { Store } from '../store/store.js';
import type { Connector } from '../upstream/connector.js';
import type { GapFiller, GapFillerStatus } from './gap-filler.js';
import type { OpenLibrary } from './open-library/open-library.js';

export interface EnrichmentParts {
  readonly store: Store;
  readonly clock: Clock;
  readonly logger: Logger;
  readonly metrics: Metrics;
  readonly connector: Connector;
  readonly contact?: string;
  /** Makes them searchable. It gets all of them each time. */
  readonly supplement: (supplements: Supplements) => Promise<void>;
}

/** Turns Open Library on and off. While it is off, none of its code is loaded. */
export class Enrichment {
  readonly #parts: EnrichmentParts;
  #running?: { readonly config: OpenLibraryConfig; readonly filler: OpenLibrary };
  #revision = 0;

  constructor(parts: EnrichmentParts) {
    this.#parts = parts;
    addGauges(parts.metrics, () => this.status);
  }

  get filler(): GapFiller | undefined {
    return this.#running?.filler;
  }

  get status(): GapFillerStatus | undefined {
    return this.#running?.filler.status;
  }

  /** Changes whenever a filling does. */
  get revision(): number {
    return this.#revision;
  }

  async configure(config: OpenLibraryConfig | undefined): Promise<void> {
    if (isDeepStrictEqual(config, this.#running?.config)) return;
    await this.stop();
    if (!config) return this.#show(new Map());
    const { OpenLibrary } = await import('./open-library/open-library.js');
    const filler = new OpenLibrary(config, {
      ...this.#parts,
      onChange: (supplements) => this.#show(supplements),
    });
    this.#running = { config, filler };
    await filler.load();
  }

  async stop(): Promise<void> {
    const running = this.#running;
    this.#running = undefined;
    await running?.filler.stop();
  }

  #show(supplements: Supplements): void {
    this.#revision++;
    // Not awaited: at the start the library isn't loaded yet, and takes them in when it is.
    this.#parts.supplement(supplements).catch((error: Error) => {
      this.#parts.logger.warn(`Open Library's answers could not be indexed: ${error.message}`);
    });
  }
}

function addGauges({ registry }: Metrics, read: () => GapFillerStatus | undefined): void {
  const name = 'open_library_books';
  const help = 'Books that Open Library knew, did not know, or has yet to be asked about.';
  addGauge(registry, { name, help, labelNames: ['state'] }, () => {
    const status = read();
    const states = ['found', 'missed', 'waiting'] as const;
    return status ? states.map((state) => [{ state }, status[state]]) : [];
  });
  addGauge(
    registry,
    { name: 'open_library_failing', help: 'Whether its last request failed.' },
    () => [[{}, Number(read()?.state === 'error')]],
  );
}
