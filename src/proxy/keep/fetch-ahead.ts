import { giveBack } from '../../upstream/remote/network/large-reads.js';
import { UpstreamError } from '../../upstream/upstream-error.js';
import type { FileCopy } from '../relay/one-copy.js';
import { bytesOf } from '../relay/relay.js';
import { relayFile } from '../relay/relay-file.js';
import { isUnchanged, sizeOf } from './kept-copy.js';
import { type FetchAhead, keptId, unlessUnchanged } from './kept-details.js';
import { type Disk, record } from './recording.js';
import { isWholeBook } from './whole-file.js';

/** Keeps a file, or confirms its copy. Throws the source's failure, or a `DiskError`. */
export async function fetchFileAhead(disk: Disk, file: FileCopy, ahead: FetchAhead): Promise<void> {
  const { folder, clock } = disk;
  const { upstream, url } = file;
  const { signal, pace, book, listedAs } = ahead;
  const copy = folder.inventory.get(keptId('file', upstream.source, url));
  const conditions = unlessUnchanged(copy?.details);
  const checkedAt = clock.now();
  const answer = await relayFile(upstream, file, { method: 'GET', signal, headers: conditions });
  try {
    if (copy && isUnchanged(answer, copy)) {
      const confirmed = { book, listedAs, checkedAt, outdated: false };
      return await folder.amend(copy, confirmed, ahead.pin || copy.pinned);
    }
    // Some servers date every entry anew at each request.
    if (
      copy &&
      !conditions &&
      !ahead.thorough &&
      !copy.details?.outdated &&
      sizeOf(answer) === copy.size
    ) {
      return await folder.amend(copy, { book, listedAs }, ahead.pin || copy.pinned);
    }
    if (!isWholeBook(answer)) throw new UpstreamError('malformed', 'the server sent no book');
    if (copy) await folder.amend(copy, { outdated: true });

    const { relayed, isKept } = await record(disk, upstream.source, answer, ahead);
    let isOver = relayed === answer;
    const stop = (): boolean => (isOver = true);
    isKept.then(stop, stop);
    for await (const chunk of bytesOf(upstream, relayed)) {
      if (isOver) break;
      giveBack(chunk);
      await pace();
    }
    if (!(await isKept) && ahead.pin) {
      throw new UpstreamError('malformed', "the server doesn't say where the file ends");
    }
  } finally {
    answer.rest.destroy();
  }
}
