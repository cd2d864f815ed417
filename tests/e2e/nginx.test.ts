import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { Agent, fetch } from 'undici';
import { describe, expect, it, onTestFinished } from 'vitest';
import { aggregator, crawled } from '../support/aggregator.js';
import { daemon, deployed } from '../support/daemon.js';
import { freePort } from '../support/free-port.js';
import { loopbackServer } from '../support/loopback-server.js';
import { lacks, program } from '../support/prerequisites.js';
import { readAtom } from '../support/read-atom.js';
import { tempDir } from '../support/temp-dir.js';

const auth = { username: 'reader', password: 'open sesame' };
const TOKEN = 'kobo-0123456789';
const LOGIN = { authorization: `Basic ${btoa(`${auth.username}:${auth.password}`)}` };
const NO_BODY = 'proxy_pass_request_body off; proxy_set_header Content-Length "";';
const CERTIFICATE =
  'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=test ' +
  '-addext subjectAltName=IP:127.0.0.1 -keyout privkey.pem -out fullchain.pem';

async function nginx(dir, port, site) {
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (kind) => `${kind}_temp_path ${kind};`,
  );
  const main = `daemon off; pid nginx.pid; user ${userInfo().username} ${primaryGroup()}; events {}`;
  const file = join(dir, 'nginx.conf');
  writeFileSync(file, `${main} http { access_log off; ${temporary.join(' ')}\n${site}}`);
  return daemon('nginx', ['-p', dir, '-c', file, '-e', 'stderr'], port);
}

const primaryGroup = () => execFileSync('id', ['-gn'], { encoding: 'utf8' }).trim();

/** The server behind deploy/nginx.conf, at /books of an https origin. */
async function behindNginx({ strips = false, hasBaseUrl = true, sso = '' } = {}) {
  const [dir, port] = [tempDir(), await freePort()];
  const root = `https://127.0.0.1:${port}/books`;
  const server = { auth, tokens: [TOKEN], trust_proxy: 'loopback', default_max_entries: 5 };
  if (hasBaseUrl) server.base_url = root;
  if (sso) server.auth_header = 'Remote-User';
  const { app, upstream } = await crawled({ server, books: 12 });

  execFileSync('openssl', CERTIFICATE.split(' '), { cwd: dir, stdio: 'ignore' });
  const site = deployed('nginx.conf', {
    'listen 443': `listen 127.0.0.1:${port}`,
    '/etc/ssl/example.org': dir,
    '/var/log/nginx': dir,
    'http://127.0.0.1:8080;\n    }': `${app.origin};\n    }`,
    'http://127.0.0.1:8080': strips ? `${app.origin}/` : app.origin,
  });
  const withSso = site
    .replace(/# (?=auth_request|proxy_set_header Remote-User)/g, '')
    .replace('location /books/', `location = /sso { internal; proxy_pass ${sso}; ${NO_BODY} }\n$&`);
  const { stop } = await nginx(dir, port, sso ? withSso : site);
  const dispatcher = new Agent({ connect: { ca: readFileSync(join(dir, 'fullchain.pem')) } });
  onTestFinished(() => dispatcher.destroy());
  return {
    root,
    upstream,
    send: (url, options) => fetch(url, { ...options, dispatcher, redirect: 'manual' }),
    async accessLog() {
      await stop();
      return readFileSync(join(dir, 'opds.log'), 'utf8');
    },
  };
}

/** Follows links as a reader does, and fails at any that leaves `base`. */
function reader(send, base, headers) {
  const open = (href, more = {}) => {
    const url = new URL(href, base).href;
    expect(url.slice(0, base.length + 1)).toBe(`${base}/`);
    return send(url, { headers: { ...headers, ...more } });
  };
  const bytes = async (href) => {
    const response = await open(href);
    expect(response.status, href).toBe(200);
    return Buffer.from(await response.arrayBuffer());
  };
  return { open, bytes, feed: async (href) => readAtom((await bytes(href)).toString()) };
}

const lacksNginx = lacks(program('nginx') && program('openssl'), 'nginx and openssl');

describe.skipIf(lacksNginx).each([
  ['keeps the sub-path, with base_url', { strips: false, hasBaseUrl: true }],
  ['strips the sub-path, with base_url', { strips: true, hasBaseUrl: true }],
  ['keeps the sub-path, and names it in a header', { strips: false, hasBaseUrl: false }],
  ['strips the sub-path, and names it in a header', { strips: true, hasBaseUrl: false }],
])('behind an nginx that ends TLS and %s', (_, setup) => {
  it.each([
    ['a login', '', LOGIN],
    ['a token', `/k/${TOKEN}`, {}],
  ])('lets a reader with %s browse, search and download', async (_, prefix, headers) => {
    const { root, send, upstream } = await behindNginx(setup);
    const { feed, bytes, open } = reader(send, root + prefix, headers);

    const start = await feed(`${root}${prefix}/opds`);
    expect(start.href('self').startsWith('https:')).toBe(setup.hasBaseUrl);
    const source = await feed(start.entry('Home').href('subsection'));
    const firstPage = await feed(source.entry('All books').href('subsection'));
    expect((await feed(firstPage.href('next'))).titles[0]).toBe('Book 6');

    const { href } = start.links.find(({ type }) => type.includes('opensearchdescription'));
    const [, template] = /template="([^"]+)"/.exec((await bytes(href)).toString());
    const hit = (await feed(template.replace('{searchTerms}', 'book%2011'))).entry('Book 11');
    const file = upstream.fileOf(upstream.books[10]);
    expect(await bytes(hit.files[0].href)).toEqual(file);
    expect((await bytes(hit.href('http://opds-spec.org/image'))).toString('latin1', 1, 4)).toBe(
      'PNG',
    );

    const part = await open(firstPage.entries[0].files[0].href, { range: 'bytes=0-1' });
    expect([part.status, await part.text()]).toEqual([206, 'PK']);
  });

  it('leads a browser to pages whose links stay below the sub-path', async () => {
    const { root, send } = await behindNginx(setup);
    const { open } = reader(send, root, { ...LOGIN, accept: 'text/html' });
    const home = await open((await open(`${root}/opds`)).headers.get('location'));
    const links = [...(await home.text()).matchAll(/(?:href|src|action)="(\/[^"]*)"/g)];
    expect(links.length).toBeGreaterThan(5);
    for (const [, href] of links) {
      expect((await open(href.replaceAll('&amp;', '&'))).status, href).toBeLessThan(400);
    }
  });
});

describe.skipIf(lacksNginx)('the example for nginx', () => {
  it('takes a refresh from our own pages, and from no other site', async () => {
    const { root, send } = await behindNginx({ hasBaseUrl: false });
    const refresh = async (headers) =>
      (await send(`${root}/opds/refresh`, { method: 'POST', headers })).status;
    expect(await refresh({})).toBe(401);
    expect(await refresh({ ...LOGIN, origin: new URL(root).origin })).toBe(200);
    expect(await refresh({ ...LOGIN, origin: 'https://other.example' })).toBe(403);
  });

  it("signs in below the sub-path, and gives a device's working address", async () => {
    const { root, send } = await behindNginx({ strips: true, hasBaseUrl: false });
    const post = (path, headers, body) => send(root + path, { method: 'POST', headers, body });
    const { headers } = await post('/login', {}, new URLSearchParams({ ...auth, back: '/new' }));
    expect(headers.get('location')).toBe('/books/new');
    expect(headers.get('set-cookie')).toMatch(/Path=\/books;.*Secure/);
    const [cookie] = headers.get('set-cookie').split(';');
    const { opds } = await (await post('/api/devices', { cookie }, '{"name":"Kobo"}')).json();
    expect((await send(opds)).status).toBe(200);
  });

  it("passes on what a Kobo asks at the host's root", async () => {
    const { root, send } = await behindNginx();
    const url = new URL('/api/v3/content/checkforchanges', root);
    expect(await (await send(url, { method: 'POST' })).json()).toEqual([]);
  });

  it("passes a reading list beyond nginx's usual 1 MiB", async () => {
    const { root, send } = await behindNginx();
    const body = `Title,Author,Notes\n${`Emma,Jane Austen,${'x'.repeat(1000)}\n`.repeat(2000)}`;
    const response = await send(`${root}/api/wanted`, { method: 'PUT', headers: LOGIN, body });
    expect((await response.json()).books[0].title).toBe('Emma');
  });

  it('keeps tokens out of the access log', async () => {
    const { root, send, accessLog } = await behindNginx();
    await (await send(`${root}/k/${TOKEN}/opds/all`)).text();
    await (await send(`${root}/opds/new?apikey=${TOKEN}`)).text();
    const log = await accessLog();
    expect(log).toContain('"GET /books/k/-/opds/all" 200');
    expect(log).toContain('"GET /books/opds/new" 200');
    expect(log).not.toContain(TOKEN);
  });
});

describe.skipIf(lacksNginx)('behind an nginx that asks a single sign-on service', () => {
  it('lets in whom the service names, whatever header the client sends', async () => {
    const service = await loopbackServer(({ headers }, response) => {
      const [, user] = /sso=(\w+)/.exec(headers.cookie) ?? [];
      response.writeHead(user ? 200 : 401, user ? { 'remote-user': user } : {}).end();
    });
    const { root, send } = await behindNginx({ sso: service.origin });
    await send(`${root}/api/users`, {
      method: 'POST',
      headers: { cookie: 'sso=reader' },
      body: '{"name":"kim"}',
    });
    const statusOf = async (path, headers) => (await send(root + path, { headers })).status;

    expect(await statusOf('/opds', { 'remote-user': 'reader' })).toBe(401);
    expect(await statusOf('/sources', { cookie: 'sso=reader' })).toBe(200);
    expect(await statusOf('/opds', { cookie: 'sso=kim' })).toBe(200);
    expect(await statusOf('/sources', { cookie: 'sso=kim', 'remote-user': 'reader' })).toBe(403);
    expect(await statusOf('/opds', { cookie: 'sso=stranger' })).toBe(403);
  });
});

describe.skipIf(lacksNginx)('the balancer for replicas', () => {
  it('passes over a replica that is down', async () => {
    const { app, feeds } = await crawled();
    const stopped = await aggregator({ feeds });
    await stopped.close();
    const port = await freePort();
    const servers = [stopped, app].map(({ origin }) => `server ${new URL(origin).host};`);
    // A group of servers stands in for the addresses that Docker's DNS gives.
    const site = deployed('replicas/balancer.conf', {
      'listen 8080': `listen 127.0.0.1:${port}`,
      'resolver 127.0.0.11 valid=5s;': '',
      'aggregator:8080': 'aggregator',
    });
    await nginx(tempDir(), port, `upstream aggregator { ${servers.join(' ')} }\n${site}`);

    const base = `http://127.0.0.1:${port}`;
    const { feed } = reader(fetch, base, {});
    expect((await feed('/opds/all?limit=2')).titles).toEqual(['Book 1', 'Book 2']);
  });
});
