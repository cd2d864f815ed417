import { DAY, HOUR, MINUTE, SECOND } from '../base/clock.js';
import { plural } from '../base/plural.js';
import type { Price } from '../opds/model.js';

const NUMBER = new Intl.NumberFormat('en', { maximumFractionDigits: 1 });
const SPANS = [
  ['day', DAY],
  ['hour', HOUR],
  ['minute', MINUTE],
] as const;

/** 59.8 minutes are an hour, not 60 minutes. */
const NEARLY = 0.975;

export function figure(count: number): string {
  return NUMBER.format(count);
}

export function fileSize(bytes: number): string {
  const kilobytes = Math.ceil(bytes / 1e3);
  if (kilobytes < 1000) return `${kilobytes} kB`;
  return bytes < 1e9 ? `${figure(bytes / 1e6)} MB` : `${figure(bytes / 1e9)} GB`;
}

export function price({ value, currency }: Price): string {
  if (!/^[a-z]{3}$/i.test(currency)) return `${value} ${currency}`;
  return new Intl.NumberFormat('en', { style: 'currency', currency }).format(value);
}

/** Rounded to its largest unit. */
export function timeSpan(duration: number): string {
  const [unit, length] = SPANS.find(([, one]) => duration >= one * NEARLY) ?? ['second', SECOND];
  return plural(Math.max(1, Math.round(duration / length)), unit);
}

/** Messages are written to follow a source's name, and here they stand alone. */
export function sentence(message: string): string {
  // A config key has to stay as it is typed.
  const start = message.replace(/^[a-z](?=[a-z]*[ ,])/, (letter) => letter.toUpperCase());
  return /[.!?]$/.test(start) ? start : `${start}.`;
}

/** Cuts a long text in two: after a sentence if one ends late enough, else after a word. */
export function splitText(text: string, longest: number): { lead: string; rest: string } {
  if (text.length <= longest) return { lead: text, rest: '' };
  const head = text.slice(0, longest).replace(/[\ud800-\udbff]$/, '');
  const ends = [/^.*(?:[.!?]\s|[。\n])/s, /^.*\s/s].map((end) => end.exec(head)?.[0].length ?? 0);
  const cut = ends.find((at) => at > longest / 2) ?? head.length;
  const lead = text.slice(0, cut).trimEnd();
  return { lead: /[.!?。]$/.test(lead) ? lead : `${lead}…`, rest: text.slice(cut).trimStart() };
}
