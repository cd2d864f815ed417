import type { Clock } from '../base/clock.js';
import { CLEAR_LINE } from '../base/logger.js';
import { plural } from '../base/plural.js';
import type { StatusReport } from '../catalog/status/status-report.js';

interface Terminal {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

const REDRAW_MS = 250;

/** Keeps a line below the log that follows the running crawls. Returns a function that ends it. */
export function showProgress(
  terminal: Terminal,
  status: () => StatusReport,
  clock: Clock,
): () => void {
  if (!terminal.isTTY) return () => {};
  let shown = '';
  let cancel: () => void;
  const draw = (): void => {
    const line = progressLine(status()).slice(0, (terminal.columns || 80) - 1);
    if (line || shown) terminal.write(CLEAR_LINE + line);
    shown = line;
    cancel = clock.after(REDRAW_MS, draw);
  };
  draw();
  return () => {
    cancel();
    terminal.write(CLEAR_LINE);
  };
}

function progressLine({ sources }: StatusReport): string {
  const crawls = sources.flatMap(({ slug, progress }) =>
    progress
      ? `${slug}: ${plural(progress.books, 'book')} on ${plural(progress.pages, 'page')}`
      : [],
  );
  return crawls.length > 0 ? `Crawling ${crawls.join('; ')}` : '';
}
