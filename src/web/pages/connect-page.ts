import { type Content, type Html, html } from '../html.js';
import { layout, type Site } from '../layout.js';
import { notice } from '../parts/notice.js';
import { qrCode } from '../parts/qr-code.js';

export interface Connection {
  /** Absolute, with the visitor's own token if they came by one, and without a trailing slash. */
  readonly root: string;
  /** `guessed` is this machine's network address, in place of a `localhost` that no reader could use. */
  readonly reach: 'known' | 'guessed' | 'this-machine';
  readonly login: 'none' | 'password' | 'token';
  /** `root` without the token, for programs that have a field of their own for it. */
  readonly bareRoot: string;
  /** Absent where no login is configured. */
  readonly name?: string;
}

const REACH: Readonly<Record<Connection['reach'], Content>> = {
  known: undefined,
  guessed: notice(
    'info',
    html`This is the server's address on its own network. If it runs in a container or behind a
      proxy, set <code>server.base_url</code> to the address that your devices use.`,
  ),
  'this-machine': notice(
    'warning',
    html`Only this machine can reach that address. For other devices, set <code>server.addr</code>
      to <code>:8080</code>, or <code>server.base_url</code> to your proxy's address.`,
  ),
};

const LOGIN: Readonly<Record<Connection['login'], string>> = {
  none: 'Leave the username and password empty.',
  password: 'Fill in the username and password that you use here.',
  token: 'Leave the username and password empty: the address has your token, so keep it private.',
};

export function connectPage(site: Site, connection: Connection): Html {
  const { root, reach, login } = connection;
  const url = `${root}/opds`;
  return layout(
    site,
    { title: 'Connect', section: '/connect' },
    html`<div class="heading">
      <h1>Connect your reader</h1>
      <p class="muted">One address for every source, in any app that reads OPDS.</p>
    </div>
    <div class="panel address">
      <div class="text">
        <h2 class="label">Catalog address</h2>
        <p class="url">${breakable(url)}</p>
        <p class="muted">Type it into your reader, or scan the code with a phone or tablet.</p>
        ${REACH[reach]}
      </div>
      <div class="code">${qrCode(url)}</div>
    </div>
    <div class="halves"><section class="section half">
      <h2>KOReader</h2>
      <ol class="steps">
        <li>In the file browser, open the top menu and tap the magnifying glass.</li>
        <li>Choose <b>OPDS catalog</b>.</li>
        <li>Tap the icon at the top left, then <b>Add catalog</b>.</li>
        <li>Give it a name and the address above. ${LOGIN[login]}</li>
        <li>Tap <b>Save</b>, and open the catalog.</li>
      </ol>
    </section>
    ${syncSection(connection)}</div>
    <div class="halves"><section class="section half">
      <h2>Other ways in</h2>
      <dl class="ways">
        <dt>The browser of a Kobo or Kindle</dt>
        <dd>These pages work there too: <code>${root}/</code></dd>
        <dt>Wanted books, synced</dt>
        <dd>In KOReader, add <code>${url}/wanted</code> as a second catalog and tick
          <b>Sync catalog</b>.</dd>
        <dt>Apps that prefer OPDS 2.0</dt>
        <dd><code>${url}/v2</code></dd>
      </dl>
    </section>
    ${torznabSection(connection)}</div>`,
  );
}

function syncSection({ bareRoot, name, login }: Connection): Html {
  const secret = login === 'token' ? 'the token in the address above' : 'your password or a token';
  const steps = html`<ol class="steps">
    <li>With a book open in KOReader, open the tools menu, then <b>Progress sync</b>.</li>
    <li>Set <b>Custom sync server</b> to<br><code>${bareRoot}/kosync</code></li>
    <li>Choose <b>Register / Login</b>, and log in as <b><bdi>${name}</bdi></b> with ${secret}.</li>
    <li>Do the same on your other devices. Books from here show under <b>Continue reading</b>.</li>
  </ol>`;
  const off = notice(
    'info',
    html`The sync is off, because this server has no login. Set <code>server.auth</code> to use it.`,
  );
  return html`<section class="section half">
    <h2>Keep your place</h2>
    ${login === 'none' ? off : steps}
  </section>`;
}

function torznabSection({ bareRoot, login }: Connection): Html {
  return html`<section class="section half">
    <h2>Prowlarr, Readarr, LazyLibrarian, Bindery</h2>
    <dl class="ways">
      <dt>Add a generic Torznab indexer</dt>
      <dd><code>${bareRoot}/torznab</code> (in Bindery, with <code>/api</code> after it)</dd>
      <dt>API key and category</dt>
      <dd>${login === 'none' ? 'Any key' : 'One of your tokens'}; 7020, or 3030 for audiobooks.</dd>
      <dt>Your torrent client</dt>
      <dd>It has to reach that address and know web seeds, as qBittorrent, Deluge, Transmission and
        aria2 do.</dd>
    </dl>
  </section>`;
}

/** In large type it takes two lines, and is best broken before a slash. */
function breakable(url: string): Html {
  return html`<code>${url.split(/(?<!\/)(?=\/[^/])/).map((part) => html`${part}<wbr>`)}</code>`;
}
