/** Whether the source's login and headers may go there: its origin, or that origin over TLS. */
export function isOwnOrigin(home: URL, url: URL): boolean {
  if (url.origin === home.origin) return true;
  return home.protocol === 'http:' && url.protocol === 'https:' && url.host === home.host;
}

/** A server behind a TLS proxy often writes its own links with `http`, and without the port. */
export function upgraded(home: URL, url: URL): URL {
  const lostItsTls =
    home.protocol === 'https:' &&
    url.protocol === 'http:' &&
    url.hostname === home.hostname &&
    (url.port === '' || portOf(url) === portOf(home));
  if (!lostItsTls) return url;
  const secure = new URL(url);
  secure.protocol = home.protocol;
  secure.port = home.port;
  return secure;
}

export function portOf(url: URL): number {
  return Number(url.port || (url.protocol === 'https:' ? 443 : 80));
}

export function parseHttpUrl(text: string, base?: URL): URL | undefined {
  const url = URL.parse(text, base?.href);
  return url?.protocol === 'http:' || url?.protocol === 'https:' ? url : undefined;
}
