import { digest } from '../../../base/hash.js';
import { fileAnswer } from '../../file-answer.js';
import type { StreamRequest, UpstreamStream } from '../../upstream.js';
import { bookName } from '../disk/file-names.js';
import type { OpenFile } from '../disk/open-inside.js';
import { nameOf } from '../disk/raw-path.js';
import type { KnownFile } from '../scan/known-file.js';

/** Answers as a web server would, and closes the file. */
export function sendFile(
  file: KnownFile,
  { handle, stats }: OpenFile,
  request: StreamRequest,
): Promise<UpstreamStream> {
  const headers = {
    etag: `"${digest(`${file.hash} ${file.stamp}`)}"`,
    'last-modified': stats.mtime.toUTCString(),
    'content-type': bookName(nameOf(file.path))?.format.type,
  };
  return fileAnswer({ handle, size: stats.size, headers }, request);
}
