import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { factsOf } from '../../src/enrich/open-library/facts.js';
import { WORKS, workByIsbn, workByName } from '../../src/enrich/open-library/works.js';
import { lacks, materialDir } from '../support/prerequisites.js';

const book = (title, author, isbns = []) => ({ title, authors: [author], isbns });

it('keeps the sound fields of a work that has odd ones', () => {
  const odd = { title: 7, cover_i: -1, first_publish_year: '1965', description: { value: 'Sand' } };
  expect(factsOf(WORKS.parse({ docs: [odd] }).docs[0])).toEqual({ description: 'Sand' });
});

describe.skipIf(lacks(materialDir, "Open Library's captured answers"))('captured answers', () => {
  const works = (name) =>
    WORKS.parse(
      JSON.parse(readFileSync(join(materialDir, `data/open-library/search-${name}.json`), 'utf8')),
    ).docs;

  it('tell four namesakes apart', () => {
    const authorOf = (name) =>
      workByName(book('Fantastic Mr. Fox', name), works('title-namesakes'))?.author_name[0];
    expect(authorOf('Roald Dahl')).toBe('Roald Dahl');
    expect(authorOf('David Wood')).toBe('Wood, David');
    expect(authorOf('Sophie Dahl')).toBeUndefined();
  });

  it('give a work by either length of its ISBN, and not its sequel by name', () => {
    const dune = workByIsbn(
      book('Der Wüstenplanet', 'Frank Herbert', ['9780450035692']),
      works('dune'),
    );
    expect(factsOf(dune)).toMatchObject({ year: 1965, cover: 11481354 });
    expect(factsOf(dune).subjects.join()).not.toMatch(/award:|nyt:/);
    expect(workByName(book('Dune', 'Frank Herbert'), works('dune'))).toEqual(dune);
    expect(workByName(book('Dune', 'Kevin J. Anderson'), works('dune'))).toBeUndefined();
  });
});
