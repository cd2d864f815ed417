import { type Logger, pino } from 'pino';
import { prettyFactory } from 'pino-pretty';

export type { Logger };

export const CLEAR_LINE = '\r\x1b[K';

/** JSON lines for a collector, or plain lines when a person is watching. */
export function createLogger(debug: boolean): Logger {
  const options = {
    level: debug ? 'debug' : 'info',
    base: null,
    timestamp: pino.stdTimeFunctions.isoTime,
    formatters: { level: (level: string) => ({ level }) },
  };
  if (!process.stdout.isTTY) return pino(options);
  const pretty = prettyFactory({ singleLine: true, translateTime: 'SYS:HH:MM:ss' });
  // A crawl's progress may be standing on the line.
  return pino(options, { write: (line) => process.stdout.write(CLEAR_LINE + pretty(line)) });
}
