import ipaddr from 'ipaddr.js';

/** `private` is all that the internet doesn't route, loopback included. */
export type AddressScope = 'public' | 'private' | 'forbidden';

const FORBIDDEN_RANGES = new Set(['linkLocal', 'multicast', 'broadcast']);

/** Cloud metadata services that live outside the link-local ranges. */
const METADATA_SERVICES = new Set(['fd00:ec2::254', '100.100.100.200']);

const IPV4_COMPATIBLE = ipaddr.IPv6.parseCIDR('::/96');
const LOCAL_NAT64 = ipaddr.IPv6.parseCIDR('64:ff9b:1::/48');

export function addressScope(text: string): AddressScope {
  if (!ipaddr.isValid(text)) return 'forbidden';
  const parsed = ipaddr.parse(text);
  const address = parsed instanceof ipaddr.IPv6 ? (embeddedIPv4(parsed) ?? parsed) : parsed;
  const range = address.range();
  if (FORBIDDEN_RANGES.has(range) || METADATA_SERVICES.has(address.toString())) return 'forbidden';
  if (parsed instanceof ipaddr.IPv6 && parsed.match(LOCAL_NAT64)) return 'private';
  return range === 'unicast' ? 'public' : 'private';
}

/** Where packets to a transition address really end up. */
function embeddedIPv4(address: ipaddr.IPv6): ipaddr.IPv4 | undefined {
  const bytes = address.toByteArray();
  switch (address.range()) {
    case 'ipv4Mapped':
    case 'rfc6145':
    case 'rfc6052':
      return new ipaddr.IPv4(bytes.slice(12));
    case '6to4':
      return new ipaddr.IPv4(bytes.slice(2, 6));
    case 'teredo':
      return new ipaddr.IPv4(bytes.slice(12).map((byte) => byte ^ 0xff));
    case 'unicast':
      return address.match(IPV4_COMPATIBLE) ? new ipaddr.IPv4(bytes.slice(12)) : undefined;
    default:
      return undefined;
  }
}
