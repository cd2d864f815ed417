import { type Content, type Html, html } from '../html.js';
import { notice } from './notice.js';
import { qrCode } from './qr-code.js';

export interface Connection {
  /** The server's absolute address, without a token or a trailing slash. */
  readonly root: string;
  /** `root` with the token by which the visitor came, if they did. */
  readonly ownRoot: string;
  /** `guessed` is this machine's network address, in place of a `localhost` that no reader could use. */
  readonly reach: 'known' | 'guessed' | 'proxied' | 'this-machine';
}

const REACH: Readonly<Record<Connection['reach'], Content>> = {
  known: undefined,
  guessed: notice(
    'info',
    html`This is the server's address on its own network. If it runs in a container, open this page
      by the address that your devices use, or set <code>server.base_url</code> to it.`,
  ),
  proxied: notice(
    'warning',
    html`The server is behind a proxy, and can't be sure of its own address. If this one doesn't
      start like the one in your browser, set <code>server.base_url</code> to the public address.`,
  ),
  'this-machine': notice(
    'warning',
    html`Only this machine can reach that address. For other devices, set <code>server.addr</code>
      to <code>:8080</code>, or <code>server.base_url</code> to your proxy's address.`,
  ),
};

/** An address in large type, and as a code to scan. */
export function addressPanel(
  label: string,
  url: string,
  { reach }: Connection,
  advice: string,
): Html {
  return html`<div class="panel address">
    <div class="text">
      <h2 class="label">${label}</h2>
      <p class="url">${breakable(url)}</p>
      <p class="muted">${advice}</p>
      ${REACH[reach]}
    </div>
    <div class="code">${qrCode(url)}</div>
  </div>`;
}

/** In large type it takes two lines, and is best broken before a slash. */
function breakable(url: string): Html {
  return html`<code>${url.split(/(?<!\/)(?=\/[^/])/).map((part) => html`${part}<wbr>`)}</code>`;
}
