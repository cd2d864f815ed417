import { describe, expect, it } from 'vitest';
import { readFileName, withoutExtension } from '../../src/opds/file-name-title.js';

describe('a file name', () => {
  it.each([
    ['Frank Herbert - Dune.epub', 'Dune', 'Frank Herbert'],
    ['Dune - Frank Herbert.epub', 'Dune', 'Frank Herbert'],
    ['Animal Farm - George Orwell.azw3', 'Animal Farm', 'George Orwell'],
    ['Orwell, George - Animal Farm.fb2.zip', 'Animal Farm', 'Orwell, George'],
    ['Tamsin Marlow - Quiet Money.PDF', 'Quiet Money', 'Tamsin Marlow'],
    ['Quiet Money - T.K. Marlow.kepub.epub', 'Quiet Money', 'T.K. Marlow'],
    ['The Odyssey - Homer.epub', 'The Odyssey', 'Homer'],
    ['Slaughterhouse-Five - Kurt Vonnegut Jr..epub', 'Slaughterhouse-Five', 'Kurt Vonnegut Jr.'],
    ['Frank_Herbert_-_Dune_Messiah.epub', 'Dune Messiah', 'Frank Herbert'],
    ['Война и мир - Лев Толстой.fb2', 'Война и мир', 'Лев Толстой'],
    ['Emma by Jane Austen.txt', 'Emma', 'Jane Austen'],
    ['Death by Chocolate.txt', 'Death by Chocolate', undefined],
    ['Berserk - Volume 3.pdf', 'Berserk - Volume 3', undefined],
    ['Batman - Year One.cbz', 'Batman - Year One', undefined],
    ['Beowulf.epub', 'Beowulf', undefined],
  ])('%s gives its title and author', (name, title, author) => {
    expect(readFileName(name)).toEqual({ title, author });
  });

  it('takes the folder for the author where both halves look like names', () => {
    expect(readFileName('Jane Eyre - Charlotte Brontë.epub', ['Charlotte Bronte'])).toEqual({
      title: 'Jane Eyre',
      author: 'Charlotte Brontë',
    });
  });

  it.each([
    ['Terry Pratchett - Discworld 04 - Mort (1987) (retail).epub', 'Mort', 'Discworld', 4, 1987],
    ['Saga 012 (2013) (Digital) (Some-Group).cbz', 'Saga 012', 'Saga', 12, 2013],
    ['Berserk v03.cbr', 'Berserk v03', 'Berserk', 3, undefined],
    ['Batman Annual 01.cbz', 'Batman Annual 01', 'Batman', undefined, undefined],
  ])('%s gives its series', (file, title, name, position, year) => {
    const read = readFileName(file);
    expect([read.title, read.series, read.year]).toEqual([title, { name, position }, year]);
  });

  it('loses only the extension of a book', () => {
    expect(['a.fb2.zip', 'Node.js', '.epub'].map(withoutExtension)).toEqual([
      'a',
      'Node.js',
      '.epub',
    ]);
  });
});
