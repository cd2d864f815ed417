import { unescape as percentDecode } from 'node:querystring';
import type { Source } from '../../../config/config.js';
import { parseHttpUrl } from '../../../config/origin.js';
import { addressScope } from '../network/address-scope.js';
import { addressesOf, type Network } from '../network/network.js';
import type { Redact } from './redact.js';

/** Whether a reader may be sent there: a public host, not the source's, and no secret in it. */
export async function mayReveal(
  link: string,
  source: Source,
  redact: Redact,
  network: Network,
): Promise<boolean> {
  const url = parseHttpUrl(link);
  if (!url || url.username || url.password) return false;
  if (hostOf(url) === hostOf(new URL(source.url))) return false;
  if ([link, percentDecode(url.href)].some((text) => redact(text) !== text)) return false;
  const addresses = await addressesOf(url, network).catch(() => []);
  return addresses.length > 0 && addresses.every((address) => addressScope(address) === 'public');
}

function hostOf(url: URL): string {
  return url.hostname.replace(/\.$/, '');
}
