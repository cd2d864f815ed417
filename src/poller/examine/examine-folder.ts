import { type Clock, SECOND } from '../../base/clock.js';
import { plural } from '../../base/plural.js';
import type { Source } from '../../config/config.js';
import type { Trial } from '../../upstream/folder/try-folder.js';
import { UpstreamError } from '../../upstream/upstream-error.js';
import type { Finding } from './examine-source.js';

/** Enough for some thousand files, and for one that takes as long as a file may. */
const PATIENCE = 45 * SECOND;

/** Reads a folder as the server would, and names every file that it can't read. */
export async function examineFolder(
  source: Source,
  clock: Clock,
  patience = PATIENCE,
): Promise<Finding[]> {
  const { tryFolder } = await import('../../upstream/folder/try-folder.js');
  try {
    const trial = await tryFolder(source, source.path ?? '', { clock, patience });
    const notes = trial.notes.flatMap(({ heading, files }) =>
      files.length > 0 ? files.map((file) => `${heading}: ${file}.`) : `${heading}.`,
    );
    return [
      summary(trial, patience),
      ...notes.map((text): Finding => ({ level: 'note', topic: 'index', text })),
    ];
  } catch (error) {
    if (!(error instanceof UpstreamError)) throw error;
    return [{ level: 'problem', topic: 'catalog', text: error.message }];
  }
}

function summary({ books, unfinished }: Trial, patience: number): Finding {
  const found = (level: Finding['level'], text: string): Finding => ({
    level,
    topic: 'catalog',
    text,
  });
  if (unfinished) {
    const reach = unfinished.total
      ? `${unfinished.read} of its ${plural(unfinished.total, 'file')} were read`
      : 'it was still being listed';
    return found(
      'note',
      `a large or slow folder: after ${patience / SECOND} s, ${reach}. The server reads them all, and its status names those that are broken.`,
    );
  }
  return books > 0
    ? found('ok', `a folder with ${plural(books, 'book')}.`)
    : found('note', 'the folder has no book files. Check that its disk is mounted.');
}
