import { type Logger, pino } from 'pino';

export type { Logger };

export const CLEAR_LINE = '\r\x1b[K';

/** Of lines that the collector hasn't read. Past it, lines are dropped. */
const LARGEST_BACKLOG = 2 ** 20;

/** JSON lines for a collector, or plain lines when a person is watching. */
export async function createLogger(debug: boolean): Promise<Logger> {
  const options = {
    level: debug ? 'debug' : 'info',
    base: null,
    timestamp: pino.stdTimeFunctions.isoTime,
    formatters: { level: (level: string) => ({ level }) },
  };
  // A full disk or a closed pipe costs log lines. pino's own writer would stop the server for them.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
  if (!process.stdout.isTTY) return pino(options, { write });
  const { prettyFactory } = await import('pino-pretty');
  const pretty = prettyFactory({ singleLine: true, translateTime: 'SYS:HH:MM:ss' });
  // A crawl's progress may be standing on the line.
  return pino(options, { write: (line) => write(CLEAR_LINE + pretty(line)) });
}

function write(line: string): void {
  if (process.stdout.writableLength < LARGEST_BACKLOG) process.stdout.write(line);
}
