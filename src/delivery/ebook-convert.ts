import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { onAbort } from '../base/abort.js';
import { type Clock, MINUTE } from '../base/clock.js';
import { JobError } from '../store/job.js';

const LONGEST_RUN = 5 * MINUTE;
const OUTPUT_KEPT = 2000;

/** Runs Calibre's converter, without a shell. Throws a final `JobError` that says what went wrong. */
export async function runEbookConvert(
  command: string,
  args: readonly string[],
  {
    clock,
    signal,
    cwd,
  }: { readonly clock: Clock; readonly signal?: AbortSignal; readonly cwd?: string },
): Promise<void> {
  // Our variables hold secrets, and it reads files from anywhere.
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('OPDS_'));
  const own = cwd && { CALIBRE_CONFIG_DIRECTORY: cwd, CALIBRE_TEMP_DIR: cwd };
  const env = { ...Object.fromEntries(inherited), ...own, QT_QPA_PLATFORM: 'offscreen' };
  const child = spawn(command, args, {
    cwd,
    env,
    detached: true,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  let errors = '';
  child.stderr.setEncoding('utf8').on('data', (text: string) => {
    errors = (errors + text).slice(-OUTPUT_KEPT);
  });
  const kill = (): void => {
    try {
      // The whole group, since it starts workers of its own.
      if (child.pid) process.kill(-child.pid, 'SIGKILL');
    } catch {
      child.kill('SIGKILL');
    }
  };
  let isLate = false;
  const cancel = clock.after(LONGEST_RUN, () => {
    isLate = true;
    kill();
  });
  const stopListening = signal && onAbort(signal, kill);
  try {
    const [code] = await once(child, 'close').catch(() => {
      throw new JobError(
        'The converter could not be started. Install Calibre, or set convert.command to its ebook-convert.',
        true,
      );
    });
    signal?.throwIfAborted();
    if (isLate)
      throw new JobError(`The conversion was stopped after ${LONGEST_RUN / MINUTE} minutes.`, true);
    if (code !== 0) throw new JobError(failureIn(errors, cwd), true);
  } finally {
    cancel();
    stopListening?.();
  }
}

function failureIn(errors: string, folder = ''): string {
  if (/DRM/.test(errors)) return "The book is locked by DRM, so it can't be converted.";
  const lastLine = errors.trim().split('\n').at(-1) ?? '';
  const reason = lastLine
    .replaceAll(folder, '')
    .replace(/\p{Cc}/gu, ' ')
    .slice(0, 200);
  return `The book could not be converted${reason && ` (${reason})`}.`;
}
