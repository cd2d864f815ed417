import type { IncomingMessage } from 'node:http';
import proxyAddress from 'proxy-addr';

export type ProxyTrust = (address: string, hop: number) => boolean;

export function clientAddress(request: IncomingMessage, isTrusted: ProxyTrust): string {
  return withoutPort(proxyAddress(request, (address, hop) => isTrusted(withoutPort(address), hop)));
}

/** Azure and IIS forward the client's port too, which is another for each connection. */
function withoutPort(address = ''): string {
  const [, bracketed, dotted] = /^(?:\[(.+)\](?::\d+)?|([\d.]+):\d+)$/.exec(address) ?? [];
  return bracketed ?? dotted ?? address;
}
