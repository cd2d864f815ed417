import type { Source } from '../../config/config.js';
import type { Upstream } from '../upstream.js';
import { UpstreamError } from '../upstream-error.js';
import type { FolderParts, FolderUpstream } from './folder-upstream.js';

/** The code for folders is loaded only if there is one. */
export function connectFolder(source: Source, root: string, parts: FolderParts): Upstream {
  let loaded: FolderUpstream | undefined;
  const loading = import('./folder-upstream.js').then((module) => {
    loaded = new module.FolderUpstream(source, root, parts);
    return loaded;
  });
  return {
    source,
    feed: async (url, request) => (await loading).feed(url, request),
    open: async (url, request) => (await loading).open(url, request),
    close: async () => (await loading).close(),
    searchDescription: () =>
      Promise.reject(new UpstreamError('status', 'a folder has no search', { status: 404 })),
    mayReveal: async () => false,
    isPrivate: async () => true,
    scan: {
      hasChanged: async (rootEtag, signal) => (await loading).hasChanged(rootEtag, signal),
      expire: () => loaded?.folder.expire(),
      forgetMissing: async () => (await loading).folder.forgetMissing(),
      get missing() {
        return loaded?.folder.missing ?? 0;
      },
      get error() {
        return loaded?.error;
      },
      get note() {
        return loaded?.note;
      },
      get progress() {
        return loaded?.progress;
      },
    },
  };
}
