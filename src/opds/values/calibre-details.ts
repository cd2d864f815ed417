import type { Entry, Series } from '../model.js';
import { copsSeries } from './cops-series.js';
import { compact, decimal } from './field-values.js';
import { legalText, line } from './plain-text.js';
import { ratingInLine, ratingText, starsOf } from './rating.js';

export interface Details {
  readonly series?: Series;
  readonly rating?: number;
  readonly tags: readonly string[];
  readonly description?: string;
}

const labels = (words: string) => new Set(words.split(/\s+/));

// The labels of Calibre's translations.
const SERIES_LABELS =
  labels(`SERIES SERIE SÉRIE SÉRIES SÈRIE SÉRIA SERIER SERIO SERİLER SĒRIJAS SARI
  SIRI SOROZAT CYKLE RITRÖÐ LIBGURU-SAILAK СЕРИИ ЦИКЛИ ПОРЕДИЦИ ΣΕΙΡΕΣ סדרות シリーズ 시리즈 系列 丛书`);
const TAGS_LABELS =
  labels(`TAGS TAG TAGGAR TEQLƏR LABELS SCHLAGWÖRTER ÉTIQUETTES ETIQUETAS ETIQUETES
  ETIKETA ETIKETAK ETIKEDOJ ETİKETLER ETICHETE ETYKIETY BIRKAS CÍMKÉK EMNEORD MÆRKATER MERKI SILDID
  ŠTÍTKY ZNAČKY ZNAČKE ŽYMĖS ТЕГИ МІТКИ ЕТИКЕТИ ОЗНАКЕ ПАЗНАКІ ΕΤΙΚΕΤΕΣ תגיות タグ 태그 标签 標籤`);

/** Rating, tags and series. */
const DETAIL_LINES = 3;

/** Calibre and Calibre-Web state rating, tags and series only as labelled lines above the description. */
export function splitDetails(text: string): Details {
  if (!/[:：]/.test(text)) return { tags: [], description: text.trim() || undefined };
  const lines = text.split('\n');
  const kept: string[] = [];
  const found: Partial<Details> = {};
  for (const text of lines.splice(0, DETAIL_LINES)) {
    const detail = detailIn(text);
    if (detail && !Object.keys(detail).some((key) => key in found)) Object.assign(found, detail);
    else kept.push(text);
  }
  const description = kept.concat(lines).join('\n').trim() || undefined;
  return { tags: [], ...found, description };
}

/** What one line states, if it is Calibre's line for the rating, the tags or the series. */
export function detailIn(text: string): Partial<Details> | undefined {
  const [, label = '', value = ''] = /^([^\s:：]{1,20})\s?[:：]\s*(\S.*)/.exec(text) ?? [];
  const series = SERIES_LABELS.has(label.toUpperCase()) ? seriesIn(value) : undefined;
  if (series) return { series };
  if (TAGS_LABELS.has(label)) return { tags: value.split(',').flatMap((tag) => tag.trim() || []) };
  const rating = ratingInLine(text);
  return rating ? { rating } : undefined;
}

/** A description for readers that show nothing else of a book, with these details above it. */
export function withDetails(
  entry: Pick<Entry, 'description' | 'series' | 'rating' | 'columns'>,
): string {
  const { description = '', series, columns = [] } = entry;
  const [name, stars] = [line(series?.name), starsOf(entry.rating)];
  const details = [
    name && seriesLine(name, decimal(series?.position)),
    stars && `Rating: ${ratingText(stars)}`,
    ...columns.map((column) => line(`${column.name}: ${column.value}`)),
  ];
  const heading = details.filter(Boolean).join('\n');
  const text = legalText(description).trim();
  return heading && text ? `${heading}\n\n${text}` : heading || text;
}

/** The line that `splitDetails` reads. */
export function seriesLine(name: string, position: number | undefined): string {
  return position === undefined ? `Series: ${name}` : `Series: ${name} [${position}]`;
}

function seriesIn(text: string): Series | undefined {
  const [, name, position] = /^(.+) \[(-?[\d.,]+)\]$/.exec(text) ?? [];
  return name ? compact({ name, position: decimal(position) }) : copsSeries(text);
}
