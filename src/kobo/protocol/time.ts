/** In UTC, and without a fraction of a second. */
export function koboTime(milliseconds: number): string {
  return new Date(milliseconds).toISOString().replace(/\.\d+/, '');
}
