import { describe, expect, it } from 'vitest';
import { loopbackServer } from '../support/loopback-server.js';
import { client, failure, pretendNetwork, redirect, sendFeed } from './client-setup.js';

const PUBLIC = '93.184.216.34';
const PRIVATE_HOSTS = [
  ...[
    '127.0.0.1',
    '2130706433',
    '0x7f.1',
    '0.0.0.0',
    '10.1.2.3',
    '172.16.0.1',
    '192.168.1.1',
    '100.64.0.1',
  ],
  ...['[::1]', '[::]', '[fd12::1]', '[::ffff:127.0.0.1]', '[::10.0.0.1]', '[64:ff9b::10.0.0.1]'],
  ...['[64:ff9b:1::8.8.8.8]', '[2002:c0a8:101::1]', '[2001:0:5db8:d822::80ff:fffe]', 'inside.test'],
];
const FORBIDDEN_HOSTS = [
  ...[
    '169.254.7.7',
    '[fe80::1]',
    '[::ffff:169.254.7.7]',
    '[64:ff9b::a9fe:707]',
    '[2002:a9fe:707::]',
  ],
  ...['224.0.0.1', 'link-local.test', 'zoned.test'],
];

/** Nothing is really dialled: the network hands every connection to one loopback server. */
async function guarded(addresses, url = 'http://source.test/opds', settings = {}) {
  const server = await loopbackServer((request, response) => {
    response.setHeader('connection', 'close');
    const target = new URL(request.url, 'http://source.test').searchParams.get('to');
    return target ? redirect(response, target) : sendFeed(request, response);
  });
  const hosts = {
    'source.test': addresses,
    'inside.test': ['192.168.1.9'],
    'outside.test': ['93.184.216.35'],
    'mixed.test': ['127.0.0.1', '93.184.216.36'],
    'link-local.test': ['169.254.7.7'],
    'zoned.test': ['fe80::1%eth0'],
  };
  const network = pretendNetwork(hosts, server);
  return { ...client(url, settings, { network }), hosts, dialled: network.dialled };
}

const via = (target) => `http://source.test/opds?to=${encodeURIComponent(target)}`;

describe('a source on a public address', () => {
  it.each([...PRIVATE_HOSTS, ...FORBIDDEN_HOSTS])('cannot link or redirect to %s', async (host) => {
    const { fetch, open, dialled } = await guarded([PUBLIC]);
    for (const call of [fetch, open]) {
      expect((await failure(call(`http://${host}/`))).fault).toBe('forbidden-address');
      expect((await failure(call(via(`http://${host}/`)))).fault).toBe('forbidden-address');
    }
    expect(new Set(dialled)).toEqual(new Set([PUBLIC]));
  });

  it.each(['outside.test', '[2606:2800::1]', '[64:ff9b::93.184.216.35]'])(
    'can lead to %s',
    async (host) => {
      expect(await (await guarded([PUBLIC])).title(via(`http://${host}/`))).toBe('Shelf');
    },
  );

  it('reaches only the public addresses of a name that has both kinds', async () => {
    const { fetch, dialled } = await guarded([PUBLIC]);
    await fetch('http://mixed.test/');
    expect(dialled).toEqual(['93.184.216.36']);
  });

  it('cannot turn private by changing its own DNS', async () => {
    const { fetch, hosts, dialled } = await guarded([PUBLIC]);
    await fetch();
    hosts['source.test'] = ['127.0.0.1'];
    expect((await failure(fetch())).fault).toBe('forbidden-address');
    expect(dialled).toEqual([PUBLIC]);
  });

  it('is reached on its private address too, but leads to no other port there', async () => {
    const { fetch, dialled } = await guarded(['192.168.1.2', '2606:2800::1']);
    await fetch();
    await fetch('http://source.test:6379/');
    expect(dialled).toEqual(['192.168.1.2', '2606:2800::1', '2606:2800::1']);
    expect((await failure(fetch('http://inside.test/'))).fault).toBe('forbidden-address');
  });
});

describe('a source on a private address', () => {
  it.each([...PRIVATE_HOSTS, 'outside.test'])('can lead to %s', async (host) => {
    expect(await (await guarded(['192.168.1.2'])).title(`http://${host}/`)).toBe('Shelf');
  });

  it.each(FORBIDDEN_HOSTS)('cannot lead to %s', async (host) => {
    const { fetch, dialled } = await guarded(['192.168.1.2']);
    expect((await failure(fetch(via(`http://${host}/`)))).fault).toBe('forbidden-address');
    expect(dialled).toEqual(['192.168.1.2']);
  });
});

describe('any source', () => {
  it('may be on a link-local address, but leads to no other', async () => {
    const { title, fetch, dialled } = await guarded(['169.254.1.2']);
    expect(await title()).toBe('Shelf');
    expect((await failure(fetch('http://link-local.test/'))).fault).toBe('forbidden-address');
    expect(dialled).toEqual(['169.254.1.2']);
  });

  it('cannot turn link-local by changing its own DNS', async () => {
    const { fetch, hosts, dialled } = await guarded(['192.168.1.2']);
    await fetch();
    hosts['source.test'] = ['169.254.7.7'];
    expect((await failure(fetch())).fault).toBe('forbidden-address');
    expect(dialled).toEqual(['192.168.1.2']);
  });

  it.each(['169.254.169.254', '169.254.170.2', '::ffff:169.254.169.254', 'fd00:ec2::254'])(
    'is refused on the metadata address %s',
    async (address) => {
      const { fetch, dialled } = await guarded([address]);
      expect((await failure(fetch())).fault).toBe('forbidden-address');
      expect(dialled).toEqual([]);
    },
  );

  it('leads to nothing private while its own name does not resolve', async () => {
    const { fetch, title, dialled } = await guarded(undefined);
    await failure(fetch('http://inside.test/'));
    expect(dialled).toEqual([]);
    expect(await title('http://outside.test/')).toBe('Shelf');
  });

  it.each(['file:///nothing', 'ftp://outside.test/', 'http://['])(
    'cannot redirect to %s',
    async (link) => {
      const { open } = await guarded([PUBLIC]);
      expect((await failure(open(via(link)))).fault).toBe('forbidden-address');
    },
  );
});

describe('a reader may be sent to', () => {
  it.each([
    ['https://outside.test/shop?book=1', true],
    ['https://outside.test/swordfish-recipes', true],
    ['https://source.test:8443/about', false],
    ['https://SOURCE.test./about', false],
    ['https://inside.test/', false],
    ['https://mixed.test/', false],
    ['https://unknown.test/', false],
    ['https://[::1]/', false],
    ['https://u:p@outside.test/', false],
    ['https://outside.test/?p=swordfish', false],
    ['https://outside.test/%39f8e7d6c5b4a', false],
    ['https://outside.test/?from=http%3A%2F%2Fsource.test%2F', false],
    ['javascript:alert(1)', false],
  ])('%s: %s', async (link, allowed) => {
    const auth = { username: 'me', password: 'swordfish' };
    const { upstream } = await guarded([PUBLIC], 'http://source.test/9f8e7d6c5b4a/opds', { auth });
    expect(await upstream.mayReveal(link)).toBe(allowed);
  });
});
