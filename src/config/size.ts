const PREFIXES = ['', 'k', 'M', 'G', 'T'];
const SIZE = /^(\d+(?:\.\d+)?) ?(?:([kmgt])(i?))?b?$/i;

/** Reads `500MB`, `1.5 GiB` or a plain number of bytes. A GB is 1000 MB, and a GiB 1024 MiB. */
export function parseSize(text: string): number | undefined {
  const [, amount, prefix = '', binary] = SIZE.exec(text) ?? [];
  const power = PREFIXES.findIndex((known) => known.toLowerCase() === prefix.toLowerCase());
  const bytes = Math.round(Number(amount) * (binary ? 1024 : 1000) ** power);
  return Number.isSafeInteger(bytes) ? bytes : undefined;
}

/** Rounded, for people: `1.5 GB`. */
export function formatSize(bytes: number): string {
  const rounded = Number(bytes.toPrecision(3));
  const power = Math.max(
    0,
    PREFIXES.findLastIndex((_, at) => rounded >= 1000 ** at),
  );
  return `${rounded / 1000 ** power} ${PREFIXES[power]}B`;
}
