import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { connect as connectTcp, isIP, type LookupFunction, type Socket } from 'node:net';
import { connect as connectTls } from 'node:tls';
import { largeReads } from './large-reads.js';
import { type ProxyFor, proxySettings } from './proxy-settings.js';

export const MAX_HEADER_BYTES = 64 * 1024;

export interface Network {
  resolve(hostname: string): Promise<readonly string[]>;
  /** Dials the given addresses alone, so that a second DNS answer can't get round the guard. */
  connect(target: Target, signal: AbortSignal): Promise<Socket>;
  /** Absent where there is no outbound proxy. */
  readonly proxyFor?: ProxyFor;
}

export interface Target {
  /** For the certificate. An IPv6 address has no brackets. */
  readonly hostname: string;
  readonly addresses: readonly string[];
  readonly port: number;
  readonly secure: boolean;
}

/** Node's 250 ms gives up on a working address that is merely far away. */
const TIME_PER_ADDRESS = 1000;

export const systemNetwork: Network = {
  proxyFor: proxySettings(process.env),

  async resolve(hostname) {
    const answers = await lookup(hostname, { all: true });
    return answers.map(({ address }) => address);
  },

  async connect({ hostname, addresses, port, secure }, signal) {
    const options = {
      host: hostname,
      port,
      lookup: answerWith(addresses),
      autoSelectFamily: true,
      autoSelectFamilyAttemptTimeout: TIME_PER_ADDRESS,
      highWaterMark: 64 * 1024,
    };
    const servername = isIP(hostname) ? undefined : hostname;
    const socket: Socket = secure
      ? connectTls({ ...options, servername, ALPNProtocols: ['http/1.1'] })
      : connectTcp({ ...options, onread: largeReads((chunk) => socket.push(chunk)) });
    try {
      await once(socket, secure ? 'secureConnect' : 'connect', { signal });
    } catch (error) {
      socket.destroy();
      throw error;
    }
    return socket.setNoDelay(true);
  },
};

function answerWith(addresses: readonly string[]): LookupFunction {
  const answers = addresses.map((address) => ({ address, family: isIP(address) }));
  return (_hostname, _options, callback) => process.nextTick(callback, null, answers);
}

export function bareHostname(url: URL): string {
  return url.hostname.replace(/^\[|\]$/g, '');
}

export async function addressesOf(url: URL, network: Network): Promise<readonly string[]> {
  const hostname = bareHostname(url);
  return isIP(hostname) ? [hostname] : network.resolve(hostname);
}
