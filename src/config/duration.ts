import { HOUR, MINUTE, SECOND } from '../base/clock.js';

const UNITS: Readonly<Record<string, number>> = {
  h: HOUR,
  m: MINUTE,
  s: SECOND,
  ms: 1,
  us: 1e-3,
  µs: 1e-3,
  μs: 1e-3,
  ns: 1e-6,
};

const TERM = /(\d+(?:\.\d*)?|\.\d+) ?([nuµμm]?s|m|h) ?/gy;

/** Reads a duration as Go writes it (`90s`, `1h30m`, `1.5h`), in milliseconds. */
export function parseDuration(text: string): number | undefined {
  const unsigned = text.toLowerCase().replace(/^\+/, '');
  let total = 0;
  let length = 0;
  for (const [term, amount, unit = ''] of unsigned.matchAll(TERM)) {
    total += Number(amount) * (UNITS[unit] ?? 0);
    length += term.length;
  }
  return length > 0 && length === unsigned.length ? Math.round(total) : undefined;
}

export function formatDuration(duration: number): string {
  const terms = [
    [Math.floor(duration / HOUR), 'h'],
    [Math.floor((duration % HOUR) / MINUTE), 'm'],
    [(duration % MINUTE) / SECOND, 's'],
  ];
  return terms.flatMap((term) => (term[0] ? term : [])).join('') || '0';
}
