import ipaddr from 'ipaddr.js';

/** `private` is all that the internet doesn't route, loopback included. */
export type AddressScope = 'public' | 'private' | 'link-local' | 'forbidden';

const FORBIDDEN_RANGES = new Set(['multicast', 'broadcast']);

/** Where cloud providers tell a machine its own secrets. */
const METADATA_SERVICES = `169.254.169.0/24 169.254.170.0/24 169.254.0.0/24 169.254.10.10/32
  169.254.42.42/32 100.100.100.200/32 192.0.0.192/32 168.63.129.16/32
  fe80::a9fe:a9fe/128 fd00:ec2::/32 fd00:42::42/128 fd20:ce::254/128 fd00:c1::a9fe:a9fe/128`
  .split(/\s+/)
  .map((range) => ipaddr.parseCIDR(range));

const IPV4_COMPATIBLE = ipaddr.IPv6.parseCIDR('::/96');
const LOCAL_NAT64 = ipaddr.IPv6.parseCIDR('64:ff9b:1::/48');

export function addressScope(text: string): AddressScope {
  if (!ipaddr.isValid(text)) return 'forbidden';
  const parsed = ipaddr.parse(text);
  const address = parsed instanceof ipaddr.IPv6 ? (embeddedIPv4(parsed) ?? parsed) : parsed;
  const range = address.range();
  const isMetadata = METADATA_SERVICES.some(
    ([start, bits]) => start.kind() === address.kind() && address.match(start, bits),
  );
  if (FORBIDDEN_RANGES.has(range) || isMetadata) return 'forbidden';
  if (range === 'linkLocal') return address === parsed ? 'link-local' : 'forbidden';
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
