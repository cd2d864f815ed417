import type { Series } from '../model.js';
import { compact, decimal } from './field-values.js';

// COPS states a series only in a phrase of its interface's language. # is the place, * the name.
// Of two that begin alike, the one that asks for more comes first.
const PHRASES =
  `Book # in the * series|Boek # in (?:die|de) * reeks|Buch # der * - Reihe|Bog # i * serien
Bok # i * serien|Bok # i serien *|Livre # dans la collection *|Liv # ki nan koleksyon an *
Libro # en la * serie|Libro # (?:na|della) serie *|Llibre # de la sèrie *|Livro # da série *
Cartea # din serie de *|Kniha # ze série *|Knjiga # v * seriji|# książka w serii *
Книга # от поредицата '*'|Книга # в * серии|Книга # з серії *|Књига # у * комплету
Βιβλίο # από την σειρά *|# liburu * sailekoak|* sorozat #\\. könyve|* Serisinin #\\. Kitabı
Buku ke # pada * seri|叢書*の#冊目の本|系列 * 的第 # 本`
    .split(/\n|\|(?![a-z]+\))/)
    .map((phrase) =>
      phrase.replace('*', '(?<name>.+)').replace('#', '(?<place>-?\\d+(?:\\.\\d+)?)'),
    )
    .map((pattern) => new RegExp(`^${pattern}$`));

const LONGEST = 300;

/** From the title of a link to the series, or from a line of the description. */
export function copsSeries(text: string, href?: string): Series | undefined {
  if (text.length > LONGEST || !/\d/.test(text)) return undefined;
  for (const phrase of PHRASES) {
    const { name, place } = phrase.exec(text)?.groups ?? {};
    if (name) return compact({ name, position: decimal(place), href });
  }
  return undefined;
}

/** COPS opens a description with a label and the same phrase, which the series' field now holds. */
export function withoutCopsLine(description?: string, series?: Series): string | undefined {
  if (!series || !description) return description;
  const [line = '', phrase = ''] = /^[^\n:：]{1,20}[:：] ?(.*)/.exec(description) ?? [];
  if (copsSeries(phrase)?.name !== series.name) return description;
  return description.slice(line.length).trim() || undefined;
}
