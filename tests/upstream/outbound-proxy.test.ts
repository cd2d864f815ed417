import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, it, onTestFinished } from 'vitest';
import { proxySettings } from '../../src/upstream/remote/network/proxy-settings.js';
import { loopbackServer } from '../support/loopback-server.js';
import { tempDir } from '../support/temp-dir.js';
import { basic, client, failure, pretendNetwork, sendFeed } from './client-setup.js';
import { tlsServer } from './tls-server.js';

const PROXY = 'http://proxy.test:3128/';

describe('the proxy variables', () => {
  it.each([
    [{ HTTP_PROXY: 'proxy.test:3128' }, 'http://a.test/', PROXY],
    [{ http_proxy: PROXY, HTTP_PROXY: 'http://other' }, 'https://a.test/', PROXY],
    [{ HTTPS_PROXY: PROXY }, 'http://a.test/', undefined],
    [{ HTTPS_PROXY: PROXY, HTTP_PROXY: 'http://other' }, 'https://a.test/', PROXY],
    [{ HTTP_PROXY: PROXY }, 'http://localhost:8083/', undefined],
  ])('%o lead %s to %s', (env, url, proxy) => {
    expect(proxySettings(env)(new URL(url))?.href).toBe(proxy);
  });

  it.each([
    ['*', 'a.test', true],
    ['x, .LAN', 'nas.lan', true],
    ['*.lan', 'nas.lan.', true],
    ['lan', 'milan', false],
    ['nas:8080', 'nas:8080', true],
    ['nas:8080', 'nas:8083', false],
    ['192.168.0.0/16', '192.168.1.2', true],
    ['192.168.0.0/16,fd00::/8', '10.0.0.1', false],
    ['fd12::1', '[fd12::1]:80', true],
    ['[fd12::1]:81', '[fd12::1]:81', true],
  ])('NO_PROXY=%s exempts %s: %s', (NO_PROXY, host, exempt) => {
    expect(!proxySettings({ HTTP_PROXY: PROXY, NO_PROXY })(new URL(`http://${host}`))).toBe(exempt);
  });
});

/** Nothing is really dialled: every connection goes to one loopback server, which plays the proxy. */
async function proxied(handle = sendFeed, proxyUrl = 'http://pat:p%40ss@proxy.test:3128') {
  const proxy = await loopbackServer(handle);
  const hosts = { 'proxy.test': ['10.0.0.9'], 'source.test': ['93.184.216.34'] };
  const network = {
    ...pretendNetwork(hosts, proxy),
    proxyFor: proxySettings({ HTTP_PROXY: proxyUrl, NO_PROXY: 'direct.test' }),
  };
  const auth = { username: 'me', password: 'secret' };
  return { ...client('http://source.test/opds', { auth }, { network }), proxy, hosts, network };
}

describe('behind an outbound proxy', () => {
  it('asks the proxy for the whole URL, also of a name that only it knows', async () => {
    const { title, proxy, network } = await proxied();
    expect([await title(), await title('http://unknown.test/a?b')]).toEqual(['Shelf', 'Shelf']);
    expect(new Set(network.dialled)).toEqual(new Set(['10.0.0.9']));
    const [own, other] = proxy.requests;
    expect([own.url, other.url]).toEqual(['http://source.test/opds', 'http://unknown.test/a?b']);
    expect(own.headers).toMatchObject({
      host: 'source.test',
      authorization: basic('me:secret'),
      'proxy-authorization': basic('pat:p@ss'),
    });
    expect(other.headers.authorization).toBeUndefined();
  });

  it("keeps the proxy's login from a host in NO_PROXY", async () => {
    const { fetch, proxy, hosts } = await proxied();
    hosts['direct.test'] = ['93.184.216.35'];
    await fetch('http://direct.test/a');
    expect(proxy.requests[0].url).toBe('/a');
    expect(proxy.requests[0].headers['proxy-authorization']).toBeUndefined();
  });

  it.each(['192.168.1.1', '169.254.169.254', 'metadata.google.internal', 'mixed.test'])(
    'still refuses a public source the way to %s',
    async (host) => {
      const { fetch, hosts, network } = await proxied();
      hosts['mixed.test'] = ['93.184.216.36', '10.0.0.1'];
      expect((await failure(fetch(`http://${host}/`))).fault).toBe('forbidden-address');
      expect(network.dialled).toEqual([]);
    },
  );

  it.each([
    [undefined, 'the outbound proxy answered 407. Check the login in HTTP_PROXY'],
    ['http://pat:pw@gone.test', 'the outbound proxy could not be reached (ENOTFOUND)'],
    ['socks5://pat:pw@proxy.test', 'HTTP_PROXY is not the URL of an http or https proxy'],
  ])('names the proxy %s as the cause', async (proxyUrl, reason) => {
    const { fetch } = await proxied((_, response) => response.writeHead(407).end(), proxyUrl);
    const { message } = await failure(fetch());
    expect(message).toContain(reason);
    expect(message).not.toContain('pat');
  });

  it('reaches an https source through a tunnel, from the command', async () => {
    const seen = [];
    const source = await tlsServer((request, response) => {
      seen.push(request.headers['proxy-authorization']);
      sendFeed(request, response);
    });
    const tunnels = [];
    const proxy = createServer().on('connect', ({ url, headers }, socket) => {
      tunnels.push([url, headers['proxy-authorization']]);
      const onward = connect(source.port, '127.0.0.1').on('error', () => {});
      socket.on('error', () => {}).write('HTTP/1.1 200 OK\r\n\r\n');
      socket.pipe(onward).pipe(socket);
    });
    await once(proxy.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void proxy.close());
    const cwd = tempDir();
    writeFileSync(join(cwd, 'ca.pem'), source.cert);
    const env = {
      HTTPS_PROXY: `http://pat:pw@127.0.0.1:${proxy.address().port}`,
      NODE_EXTRA_CA_CERTS: 'ca.pem',
      OPDS_FEED_0_NAME: 'Far',
      OPDS_FEED_0_URL: `${source.origin}/opds`,
      HOME: cwd,
    };
    const command = [join(import.meta.dirname, '../../dist/cli.js'), 'check'];
    const ran = await promisify(execFile)(process.execPath, command, { cwd, env }).catch((e) => e);
    expect(ran.stdout).toContain('"Shelf"');
    expect(tunnels[0]).toEqual([`127.0.0.1:${source.port}`, basic('pat:pw')]);
    expect(seen).toEqual([undefined]);
  });
});
