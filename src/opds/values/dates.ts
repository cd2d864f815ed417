const DATE = /^(\d{4})(?:[-/.](\d\d?)(?:[-/.](\d\d?))?|(\d\d)(\d\d))?(?![\d/])/;
const TIME = /^[T ](\d\d?):?(\d\d)(?::?(\d\d)([.,]\d+)?)? ?(?:([+-])(\d\d):?(\d\d)?)?/i;
const LONGEST = 64;
/** Written as it would be here, on a day that every month has. Most are. */
const PLAIN_TIMESTAMP =
  /^[12]\d{3}-(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])T(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:Z|[+-]0\d:[03]0)$/;
const PLAIN_DATE = /^[12]\d{3}(?:-(?:0[1-9]|1[0-2])(?:-(?:0[1-9]|1\d|2[0-8]))?)?$/;

/** Calibre writes the year 0101 for "unknown", and .NET the year 0001. */
const EARLIEST_YEAR = 102;

/** RFC 3339, from a date that may lack its time or zone (then UTC), or be written as in mail. */
export function timestamp(text: string | undefined): string | undefined {
  if (!text) return undefined;
  if (PLAIN_TIMESTAMP.test(text)) return text;
  const { year, month = '01', day = '01', rest } = calendarDate(text) ?? {};
  return year && `${year}-${month}-${day}T${timeOfDay(rest ?? '')}`;
}

/** `YYYY`, `YYYY-MM` or `YYYY-MM-DD`: as much as the text tells. */
export function publicationDate(text: string | undefined): string | undefined {
  if (!text) return undefined;
  if (PLAIN_DATE.test(text)) return text;
  const date = calendarDate(text);
  if (date)
    return dayEnteredInTheEast(date) ?? [date.year, date.month, date.day].filter(Boolean).join('-');
  return /(?<![\d-])(?:1\d|20)\d\d(?!\d)/.exec(text)?.[0];
}

/**
 * Calibre keeps a day as its owner's midnight, in UTC, which east of Greenwich is on the day before.
 * From 10:00 to noon it may as well be Hawaii's midnight as Tonga's, so the first of a month wins.
 */
function dayEnteredInTheEast({ year, month, day, rest }: CalendarDate): string | undefined {
  const time = /^[T ](\d\d:(?:00|15|30|45)):00(?:\.0+)?\+00:00$/.exec(rest)?.[1];
  if (!time || !day || time < '10:00') return undefined;
  const next = new Date(Date.UTC(Number(year), Number(month) - 1, Number(day) + 1));
  return time > '12:00' || next.getUTCDate() === 1 ? next.toISOString().slice(0, 10) : undefined;
}

interface CalendarDate {
  readonly year: string;
  readonly month?: string;
  readonly day?: string;
  readonly rest: string;
}

function calendarDate(text: string): CalendarDate | undefined {
  const trimmed = text.trim().slice(0, LONGEST);
  const match = DATE.exec(trimmed) ?? DATE.exec(spelledOut(trimmed));
  const year = match?.[1];
  if (!year || Number(year) < EARLIEST_YEAR) return undefined;
  const month = inRange(match[2] ?? match[4], 12);
  const lastDay = new Date(Date.UTC(Number(year), Number(month), 0)).getUTCDate();
  const day = month && inRange(match[3] ?? match[5], lastDay);
  return { year, month, day, rest: match.input.slice(match[0].length) };
}

/** "Tue, 3 Jun 2008 11:05:30 GMT" or "June 3, 2008". `Date` alone finds a date in almost anything. */
function spelledOut(text: string): string {
  if (!/(\b\d\d? [a-z]{3,9}\.?|\b[a-z]{3,9}\.? \d\d?),? \d{4}\b/i.test(text)) return '';
  const hasZone = /:\d\d ?([+-]\d\d|[a-z]{1,2}t\b|utc\b|z\b)/i.test(text);
  return new Date(hasZone ? text : `${text} UTC`).toJSON()?.replace('.000', '') ?? '';
}

function inRange(digits: string | undefined, highest: number): string | undefined {
  const value = Number(digits);
  return value >= 1 && value <= highest ? digits?.padStart(2, '0') : undefined;
}

function timeOfDay(text: string): string {
  const [, hour, minute, second = '00', fraction = '', sign, hours, minutes = '00'] =
    TIME.exec(text) ?? [];
  if (!hour || Number(hour) > 23 || Number(minute) > 59 || Number(second) > 59) return '00:00:00Z';
  const isZone = Number(minutes) < 60 && Number(hours + minutes) <= (sign === '+' ? 1400 : 1200);
  const zone = isZone ? `${sign}${hours}:${minutes}` : 'Z';
  const milliseconds = fraction.replace(',', '.').slice(0, 4);
  return `${hour.padStart(2, '0')}:${minute}:${second}${milliseconds}${zone}`;
}
