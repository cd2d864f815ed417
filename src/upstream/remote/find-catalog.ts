import { isOwnOrigin, upgraded } from '../../config/origin.js';
import { PROFILES } from '../profiles/known-servers.js';
import { offLimits } from '../profiles/off-limits.js';
import { UpstreamError } from '../upstream-error.js';

/** Such an address was meant to be a catalog. */
const NAMES_A_CATALOG = /opds|feed|catalog|\.(xml|atom|json)$/i;
/** The end of a path that says "the catalog" and no more, unlike a key or the name of a list. */
const GENERIC_END =
  /(\/(api|opds2?|feed|catalog|root|index|v\d(\.\d)?)(\.(php|xml|atom|json))?)+\/*$/i;
/** Where a browser ends up after opening a server's home page. */
const FRONT_PAGE = /\/(index\.(php|html?)|login|home|dashboard|mobile|web)\/?$/;
/** Some servers keep their catalog at `opds/` and their web pages at `opds`. */
const USUAL_PATHS = [...new Set(PROFILES.flatMap(({ catalogs }) => catalogs ?? [])), 'opds/'];
const NO_CATALOG = { faults: ['web-page', 'malformed', 'redirects'], statuses: [400, 404, 405] };

/**
 * People paste the address of a server's home page, or nearly that of its catalog. This finds the
 * catalog, once.
 */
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
    NO_CATALOG.faults.includes(failure.fault) ||
    NO_CATALOG.statuses.includes(failure.details.status ?? 0);
  if (!isNoCatalog || offLimits(home.href)) return own;
  const guesses = [...withOtherSlash(home), ...usualAddresses(home)];
  return [...new Set([...own, ...guesses])].filter((url) => url !== home.href);
}

function withOtherSlash({ origin, pathname, search }: URL): string[] {
  if (pathname === '/' || /\.[a-z]{3,4}$/i.test(pathname)) return [];
  return [
    origin + (pathname.endsWith('/') ? pathname.replace(/\/+$/, '') : `${pathname}/`) + search,
  ];
}

/** None for the address of one list, since the whole catalog may hold books that weren't meant. */
function usualAddresses(home: URL): string[] {
  const lastNames = (path: string): string => path.split('/').filter(Boolean).slice(-3).join('/');
  const meantCatalog = NAMES_A_CATALOG.test(lastNames(home.pathname));
  const base = home.pathname.replace(meantCatalog ? GENERIC_END : FRONT_PAGE, '');
  const isSpecific = meantCatalog && base === home.pathname;
  if (isSpecific || home.searchParams.has('opds')) return [];
  const directory = home.origin + base.replace(/\/?$/, '/');
  return [...USUAL_PATHS, ...(meantCatalog ? ['.'] : [])].map((path) => at(directory, path, home));
}

/** The pasted query may hold a key, or pick a library. */
function at(directory: string, path: string, { search }: URL): string {
  const url = new URL(path, directory);
  url.search = [url.search.slice(1), search.slice(1)].filter(Boolean).join('&');
  return url.href;
}

/** As opposed to a server that is down or wants to be left alone. */
function isAnswer({ fault, details }: UpstreamError): boolean {
  return !['unreachable', 'timeout', 'certificate'].includes(fault) && details.status !== 429;
}
