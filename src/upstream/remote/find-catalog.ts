import { isOwnOrigin, upgraded } from '../../config/origin.js';
import { PROFILES } from '../profiles/known-servers.js';
import { offLimits } from '../profiles/off-limits.js';
import { UpstreamError } from '../upstream-error.js';

/** Its owner meant it to be the catalog, so a web page there is a login form or an outage. */
const NAMES_A_CATALOG = /opds|feed|catalog|\.(xml|atom|json)$/i;
/** Where a browser ends up after opening a server's home page. */
const FRONT_PAGE = /\/(index\.(php|html?)|login|home|dashboard|mobile)\/?$/;
const USUAL_PLACES = [...new Set(PROFILES.flatMap(({ catalogs }) => catalogs ?? []))];

/** People paste the address of a server's home page. This finds the catalog behind it, once. */
export class CatalogFinder {
  #found: string | undefined;

  constructor(private readonly configured: string) {}

  /** Reads the source's root. `read` is told whether the URL is another than the configured one. */
  async root<T>(read: (url: string, isElsewhere: boolean) => Promise<T>): Promise<T> {
    if (this.#found) return read(this.#found, this.#found !== this.configured);
    try {
      const result = await read(this.configured, false);
      this.#found = this.configured;
      return result;
    } catch (error) {
      if (!(error instanceof UpstreamError)) throw error;
      return this.#lookAround(error, (url) => read(url, true));
    }
  }

  /** The catalog's URL, as far as it is known. */
  get url(): string {
    return this.#found ?? this.configured;
  }

  async #lookAround<T>(failure: UpstreamError, read: (url: string) => Promise<T>): Promise<T> {
    let refusal: UpstreamError | undefined;
    for (const url of candidates(new URL(this.configured), failure)) {
      try {
        const result = await read(url);
        this.#found = url;
        return result;
      } catch (error) {
        if (!(error instanceof UpstreamError) || !isAnswer(error)) throw error;
        // Perhaps the catalog, and then the login is what to mend. More tries could earn a ban.
        if (error.details.status === 401) throw error;
        if (error.fault === 'login') refusal ??= error;
      }
    }
    throw refusal ?? failure;
  }
}

function candidates(home: URL, failure: UpstreamError): string[] {
  const advertised = URL.parse(failure.details.advertised ?? '');
  const own = advertised && isOwnOrigin(home, upgraded(home, advertised)) ? [advertised.href] : [];
  const isNoCatalog =
    ['web-page', 'malformed'].includes(failure.fault) || failure.details.status === 404;
  if (!isNoCatalog || offLimits(home.href)) return own;
  const last = home.pathname.split('/').filter(Boolean).slice(-3).join('/');
  if (NAMES_A_CATALOG.test(last) || home.searchParams.has('opds')) return own;
  const directory = home.origin + home.pathname.replace(FRONT_PAGE, '').replace(/\/?$/, '/');
  return [...new Set([...own, ...USUAL_PLACES.map((place) => at(directory, place, home))])];
}

/** The pasted query may hold a key, or pick a library. */
function at(directory: string, place: string, { search }: URL): string {
  const url = new URL(place, directory);
  url.search = [url.search.slice(1), search.slice(1)].filter(Boolean).join('&');
  return url.href;
}

/** As opposed to a server that is down or wants to be left alone. */
function isAnswer({ fault, details }: UpstreamError): boolean {
  return !['unreachable', 'timeout', 'certificate'].includes(fault) && details.status !== 429;
}
