import { isOwnOrigin } from '../../../config/origin.js';
import { UpstreamError } from '../../upstream-error.js';
import { addressScope } from './address-scope.js';
import { addressesOf, type Network } from './network.js';

const METADATA_NAME =
  /^(metadata(\.goog|\.google\.internal|\.tencentyun\.com)?|instance-data(\.ec2\.internal)?)\.?$/;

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
    throw refusal(addresses);
  }

  /**
   * A proxy looks the name up again and picks the address, so all of ours must pass. A name that
   * only the proxy can resolve is left to its rules.
   */
  async checkForProxy(url: URL): Promise<void> {
    if (METADATA_NAME.test(url.hostname)) throw refusal([]);
    const addresses = await this.#resolve(url).catch(() => []);
    if (!this.#firstAddresses) await this.#resolve(this.home).catch(() => {});
    const refused = addresses.filter((address) => !this.#permits(url, address));
    if (refused.length > 0) throw refusal(refused);
  }

  /** Whether the source itself is on its owner's network. */
  async isPrivate(): Promise<boolean> {
    const addresses = this.#firstAddresses ?? (await this.#resolve(this.home).catch(() => []));
    return addresses.some((address) => ['private', 'link-local'].includes(addressScope(address)));
  }

  #permits(url: URL, address: string): boolean {
    const scope = addressScope(address);
    if (scope === 'public' || scope === 'forbidden') return scope === 'public';
    if (!this.#firstAddresses) return false;
    const isConfigured = this.#firstAddresses.includes(address);
    // A home server often has a private IPv4 address beside a global IPv6 one.
    if (this.#seenInPublic) return isConfigured && isOwnOrigin(this.home, url);
    // Rootless Podman gives its host a link-local address.
    return scope === 'private' || (isConfigured && url.hostname === this.home.hostname);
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

function refusal(addresses: readonly string[]): UpstreamError {
  const scopes = addresses.map(addressScope);
  const fault = (reason: string): UpstreamError => new UpstreamError('forbidden-address', reason);
  if (scopes.includes('private')) {
    return fault('the source is on the internet but led to a private address, which is refused');
  }
  return scopes.includes('link-local')
    ? fault('the source led to a link-local address other than its own, which is refused')
    : fault(
        'the address is that of a metadata service or otherwise special, which is always refused',
      );
}
