import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { languageTag } from '../../../src/opds/values/language-tag.js';
import { lacks, materialDir } from '../../support/prerequisites.js';
import { read } from './folders.js';

/** The list has what Calibre reads, which includes these placeholders of the programs that wrote them. */
const PLACEHOLDERS = {
  'komga.pdf': { authors: [] },
  'pypdf-reportlab.pdf': { title: null, authors: [] },
};
const REFUSED = { 'komga-zip-as-epub.epub': 'no EPUB', 'pypdf-password.pdf': 'is encrypted' };

const primary = (language) => (language ? languageTag(language).split('-')[0] : null);

describe.skipIf(lacks(materialDir, 'the sample books'))('a real book file', () => {
  const samples = materialDir ? JSON.parse(readFileSync(join(materialDir, 'data/books.json'))) : [];

  it.each(samples)('$file gives the listed values', async ({ file, expected }) => {
    const reading = read(file, readFileSync(join(materialDir, 'data/books', file)));
    if (REFUSED[file]) return expect(reading).rejects.toThrow(REFUSED[file]);
    const { facts, cover } = await reading;
    expect({
      title: facts.title ?? null,
      authors: facts.authors?.map(({ name }) => name) ?? [],
      language: primary(facts.languages?.[0]),
      series: facts.series?.name ?? null,
      seriesIndex: facts.series?.position ?? null,
      isbn: facts.identifiers?.find((id) => id.startsWith('urn:isbn:'))?.slice(9) ?? null,
      cover: cover !== undefined,
      pages: facts.numberOfPages,
    }).toEqual({
      title: expected.title,
      authors: expected.authors,
      language: primary(expected.language),
      series: expected.series,
      seriesIndex: expected.seriesIndex,
      isbn: expected.isbn?.replaceAll('-', '') ?? null,
      cover: expected.cover,
      pages: expected.pages,
      ...PLACEHOLDERS[file],
    });
  });
});
