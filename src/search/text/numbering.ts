const NUMBER_WORDS = `one two three four five six seven eight nine ten eleven twelve thirteen
  fourteen fifteen sixteen seventeen eighteen nineteen twenty`.split(/\s+/);
const ROMAN: Readonly<Record<string, number>> = { i: 1, v: 5, x: 10, l: 50 };

/** A pattern for the folded number of a volume: `2`, `1.5`, `iv`, `two`. */
export const NUMERAL = String.raw`\d+(?:\.\d+)*|[ivxl]+|${NUMBER_WORDS.join('|')}`;

export function numeralValue(numeral: string): number {
  if (/^\d/.test(numeral)) return Number.parseFloat(numeral);
  if (NUMBER_WORDS.includes(numeral)) return NUMBER_WORDS.indexOf(numeral) + 1;
  const values = [...numeral].map((letter) => ROMAN[letter] ?? 0);
  return values.reduce(
    (sum, value, at) => sum + (value < (values[at + 1] ?? 0) ? -value : value),
    0,
  );
}

/** Comics have issues such as "#½" and "#1½". */
export function withDecimalHalves(text: string): string {
  return text.includes('½') ? text.replace(/(?:(\d) ?)?½/g, (_, digit = 0) => `${digit}.5`) : text;
}
