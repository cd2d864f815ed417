import type { Facts } from '../contents.js';
import { factsOf } from '../facts.js';

type Fields = Readonly<Record<string, unknown>> | null | undefined;

/** ComicBookLover's JSON in the archive's comment, which ComicTagger writes too. */
export function readComicBookInfo(comment: string): Facts {
  const info = parse(comment);
  if (!info) return {};
  const credits: Fields[] = Array.isArray(info.credits) ? info.credits : [];
  return factsOf({
    title: text(info.title),
    authors: credits
      .filter((credit) => /^(writer|author|creator)$/i.test(text(credit?.role) ?? ''))
      .map((credit) => text(credit?.person)),
    series: text(info.series),
    position: text(info.issue),
    languages: [text(info.language)],
    subjects: [text(info.genre)?.split(','), info.tags].flat().map(text),
    description: text(info.comments),
    publisher: text(info.publisher),
    issued: text(info.publicationYear),
  });
}

function parse(comment: string): Fields {
  try {
    return JSON.parse(comment)['ComicBookInfo/1.0'];
  } catch {
    return undefined;
  }
}

function text(value: unknown): string | undefined {
  return typeof value === 'string' || typeof value === 'number' ? String(value) : undefined;
}
