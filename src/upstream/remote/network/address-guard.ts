import { isOwnOrigin } from '../../../config/origin.js';
import { UpstreamError } from '../../upstream-error.js';
import { addressScope } from './address-scope.js';
import { addressesOf, type Network } from './network.js';

/** Decides which addresses one source may lead to. */
export class AddressGuard {
  /** Never unset, or the owner of a public name could point it at our network later. */
  #seenInPublic = false;
  #firstAddresses: readonly string[] | undefined;

  constructor(
    private readonly home: URL,
    private readonly network: Network,
  ) {}

  /** The addresses of the URL's host that may be dialled. Throws if there are none. */
  async permitted(url: URL): Promise<readonly string[]> {
    const addresses = await this.#resolve(url);
    const hasPrivate = addresses.some((address) => addressScope(address) === 'private');
    if (hasPrivate && !this.#firstAddresses) await this.#resolve(this.home);

    const permitted = addresses.filter((address) => this.#permits(url, address));
    if (permitted.length > 0) return permitted;
    throw new UpstreamError(
      'forbidden-address',
      hasPrivate
        ? 'the source is on the internet but led to a private address, which is refused'
        : 'the address is link-local or otherwise special, which is always refused',
    );
  }

  #permits(url: URL, address: string): boolean {
    const scope = addressScope(address);
    if (scope !== 'private') return scope === 'public';
    if (!this.#seenInPublic) return true;
    // A home server often has a private IPv4 address beside a global IPv6 one.
    return isOwnOrigin(this.home, url) && this.#firstAddresses?.includes(address) === true;
  }

  async #resolve(url: URL): Promise<readonly string[]> {
    const addresses = await addressesOf(url, this.network);
    if (url.hostname === this.home.hostname) {
      this.#firstAddresses ??= addresses;
      this.#seenInPublic ||= addresses.some((address) => addressScope(address) === 'public');
    }
    return addresses;
  }
}
