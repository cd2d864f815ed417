import { describe, expect, it } from 'vitest';
import { likelyDuplicates } from '../../../src/aggregate/merge/likely-duplicates.js';
import { likenessOf } from '../../../src/aggregate/merge/likeness.js';
import { Merger } from '../../../src/aggregate/merge/merger.js';
import { cleanMetadata } from '../../../src/aggregate/metadata/clean-metadata.js';
import { book } from '../library/shelving.js';

const by = (title, author = 'Ann Lee', more = {}) => book(title, author, more);
const comic = (title, name, more = {}) =>
  by(title, 'Ann Lee', { format: 'cbz', series: { name, position: 1, ...more } });
const LONG = 'Knitting Dragons, Wyverns and Other Improbable Creatures';

/** For each copy, the first copy of its book. Each argument is a source. */
function merged(...sources) {
  const copies = sources.flatMap((entries, source) => [entries].flat().map((one) => [one, source]));
  const merger = new Merger(copies.length);
  for (const [entry, source] of copies) merger.add(likenessOf(entry, cleanMetadata(entry)), source);
  merger.mergeAtOnce();
  return copies.map((_, copy) => merger.bookOf(copy));
}

describe('two spellings', () => {
  it.each([
    ['Salt: The Mineral That Fed and Ruined Empires', 'Salt'],
    ['Salt: A Life', 'Salt'],
    ['Salt: A Kit Marlow Mystery', 'Salt: A Novel'],
    ['Salt! How We Came to Crave It', 'Salt'],
    ['Salt: Book Two of the Tides', 'Salt (Tides, #2)'],
    ['Salt (Book 2)', 'Salt (Tides, #2)'],
    ['Salt (Tides 2)', 'Salt (The Tides, #2)'],
    ['Tides: Low Water', 'Low Water (The Tides Trilogy, #2)'],
    ['Low Water: Tides', 'Low Water (Tides, #2)'],
    ['Tides, Volume 2: Low Water', 'Tides: Low Water'],
    ['Ann Lee’s Salt Road', 'Salt Road'],
    ['Salt (Gull Books (Paperback))', 'Salt (Harbour Classics)'],
    ['Seven Ways up Mt. Ida', '7 Ways up Mount Ida'],
    ['Salt Road Revised Edition', 'Salt Road'],
  ])('%s is %s', (one, other) => {
    expect(merged(by(one), by(other))).toEqual([0, 0]);
  });

  it.each([
    ['Tides: The Return of the King', 'Tides'],
    ['Tides: Long Nights Before Winter', 'Tides (Tides, #1)'],
    ['Salt: A Graphic History', 'Salt'],
    ['Salt: Condensed for Use in Schools', 'Salt'],
    ['Salt: The Hungry Years, 1930-1939', 'Salt'],
    ['Salt; Tar; Rope and Other Things', 'Salt'],
    ['Salt: How to Cook With It', 'Salt: Why Doctors Fear It'],
    ['Salt (Book 2)', 'Salt'],
    ['Salt (Book 2)', 'Salt (Tides, #3)'],
    ['Salt (Coloring Book)', 'Salt'],
    ['Salt (Second Series)', 'Salt'],
    ['Low Water: Tides', 'Tides (Tides, #1)'],
    ['Tides: Low Water (Tides Manga, #2)', 'Low Water (Tides, #2)'],
    ['Vitamin A', 'Vitamin'],
  ])('%s is not %s', (one, other) => {
    expect(merged(by(one), by(other))).toEqual([0, 1]);
  });

  it.each([
    ['Bob Ray & Ann Lee', 'Ann Lee', 0],
    ['Bob Lee & Ann Lee', 'Ann Lee & Bob Lee', 0],
    ['Bob Ray & Ann Lee', 'Eve Lee', 1],
    ['Bob Ray & Ann Lee', 'Cy Young & Ann Lee', 1],
    ['Gabriel Garca Mrquez', 'Gabriel García Márquez', 0],
    ['Fyodor Dostoevsky', 'F. Dostoyevski', 0],
    ['Nat Philbrick', 'Nathaniel Philbrick', 0],
    ['Jason Fung MD FRCP', 'Jason Fung', 0],
    ['Ann Lee', 'Ann Liu', 1],
  ])('of the authors: %s and %s', (one, other, first) => {
    expect(merged(by('Salt', one), by('Salt', other))).toEqual([0, first]);
  });

  it('need no author on one side, if the title is long and only one author has it', () => {
    expect(merged(by(LONG, ''), by(LONG))).toEqual([0, 0]);
    expect(merged(by(LONG, ''), by(LONG), by(LONG, 'Bob Ray'))).toEqual([0, 1, 2]);
  });
});

describe('the rest of the library', () => {
  const [short, long] = [by('Salt'), by('Salt: Ten Years Among Miners')];

  it('shows that a title is the name of a series', () => {
    expect(merged(short, long)).toEqual([0, 0]);
    expect(merged(short, [long, by('Salt: Low Water')])).toEqual([0, 1, 2]);
  });

  it('shows that a subtitle is the name of a volume', () => {
    expect(merged(short, long, by('Ten Years Among Miners'))).toEqual([0, 1, 2]);
  });

  it('shows that one source holds both, even in other formats', () => {
    expect(merged([short, by(long.title, 'Ann Lee', { format: 'pdf' })])).toEqual([0, 1]);
  });

  it('counts no translation as a rival', () => {
    const inLanguage = (entry, code) => ({ ...entry, languages: [code] });
    const copies = [inLanguage(short, 'en'), inLanguage(long, 'en'), inLanguage(short, 'fi')];
    expect(merged(...copies)).toEqual([0, 0, 2]);
  });
});

describe('comics', () => {
  it.each(['Chapter 1', 'Ch. 1', 'Vol.1 Ch.1', 'Chapter 1: The Start', '第1話', 'Origins'])(
    'of two series are two books, though both are "%s" by one writer',
    (title) => {
      expect(merged(comic(title, 'Moth Lantern'), comic(title, 'Salt Road'))).toEqual([0, 1]);
      expect(merged(comic(title, 'Salt Road'), comic(title, 'The Salt Road'))).toEqual([0, 0]);
    },
  );

  it('of two runs are two books', () => {
    const runs = [comic('Origins', 'Owl', { since: 2011 }), comic('Origins', 'Owl (2014)')];
    expect(merged(...runs)).toEqual([0, 1]);
    expect(merged(runs[0], comic('Origins', 'Owl (2011)'))).toEqual([0, 0]);
  });

  it('are not the novel of their second author', () => {
    expect(merged(by('Salt', 'Bob Ray & Ann Lee', { format: 'cbz' }), by('Salt'))).toEqual([0, 1]);
  });
});

describe('likely duplicates', () => {
  const among = (entries) => likelyDuplicates(entries.length, (at) => cleanMetadata(entries[at]));
  const isbn = { identifiers: ['9780441172719'] };

  it.each([
    [by('Salt'), by('Salt'), 'may be two editions'],
    [by('Poems'), by('Poems'), 'may use twice'],
    [by('Salt', ''), by('Salt'), 'an author is missing'],
    [by('Salt: How to Cook With It'), by('Salt: Why Doctors Fear It'), 'subtitles differ'],
    [by('Salt: A Play in Verse'), by('Salt'), 'a part of the other'],
    [by('Salt (Tides, #1)'), by('Salt (Harbour, #4)'), 'may be two editions'],
    [by('Salt', 'Ann Lee', isbn), by('Salz', 'Bob Ray', isbn), 'same ISBN'],
  ])('are found with their reason (%#)', async (one, other, reason) => {
    expect(await among([one, by('Tar'), other])).toEqual([
      { books: [0, 2], reason: expect.stringContaining(reason) },
    ]);
  });

  it.each([
    [[by('Salt'), by('Salt', 'Bob Ray')]],
    [[by('Salt, Vol. 1', 'Ann Lee', isbn), by('Salt, Vol. 2', 'Ann Lee', isbn)]],
    [[by('Salt (Salt, #1)'), by('Salt (Salt, #2)')]],
    [['en', 'fi'].map((code) => by('Salt', 'Ann Lee', { languages: [code] }))],
    [[comic('Origins', 'Owl'), comic('Origins', 'Moth')]],
    [['Salt', 'Salt: Low Water', 'Salt: High Water'].map((title) => by(title))],
    [Array.from({ length: 2000 }, () => by('Scan'))],
  ])('leave out what is plainly another book (%#)', async (entries) => {
    expect(await among(entries)).toEqual([]);
  });
});
