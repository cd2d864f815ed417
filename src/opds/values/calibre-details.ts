import type { Series } from '../model.js';
import { copsSeries } from './cops-series.js';
import { compact, decimal } from './field-values.js';

export interface Details {
  readonly series?: Series;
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

/** Calibre and Calibre-Web state series and tags only as labelled lines above the description. */
export function splitDetails(text: string): Details {
  if (!/[:：]/.test(text)) return { tags: [], description: text.trim() || undefined };
  const lines = text.split('\n');
  const kept: string[] = [];
  let series: Series | undefined;
  let tags: string[] = [];
  for (const line of lines.splice(0, DETAIL_LINES)) {
    const [, label = '', value = ''] = /^([^\s:：]{1,20})\s?[:：]\s*(\S.*)/.exec(line) ?? [];
    const named = SERIES_LABELS.has(label.toUpperCase()) ? seriesIn(value) : undefined;
    if (named && !series) series = named;
    else if (TAGS_LABELS.has(label)) tags = value.split(',').map((tag) => tag.trim());
    else kept.push(line);
  }
  const description = kept.concat(lines).join('\n').trim() || undefined;
  return { series, tags: tags.filter(Boolean), description };
}

/** The line that `splitDetails` reads. */
export function seriesLine(name: string, position: number | undefined): string {
  return position === undefined ? `Series: ${name}` : `Series: ${name} [${position}]`;
}

function seriesIn(text: string): Series | undefined {
  const [, name, position] = /^(.+) \[(-?[\d.,]+)\]$/.exec(text) ?? [];
  return name ? compact({ name, position: decimal(position) }) : copsSeries(text);
}
