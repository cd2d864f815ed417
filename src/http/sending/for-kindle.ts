import { attachedName, nameInUrl } from '../../proxy/links/download-name.js';
import type { Relayed } from '../../proxy/relay/relay.js';

/** A Kindle's browser takes one type for all its formats, a plain `filename=`, and no `.azw3`. */
export function forKindle(relayed: Relayed): Relayed {
  const name = attachedName(relayed.headers['content-disposition']) ?? '';
  const [, stem = '', extension] = /^(.*)\.(mobi|azw|txt)3?$/s.exec(name) ?? [];
  if (!extension) return relayed;
  const headers = {
    ...relayed.headers,
    'content-type': extension === 'txt' ? 'text/plain' : 'application/x-mobipocket-ebook',
    'content-disposition': `attachment; filename="${nameInUrl(stem, undefined)}.${extension}"`,
  };
  return { ...relayed, headers };
}
