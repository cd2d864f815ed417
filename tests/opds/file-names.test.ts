import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { withoutExtension } from '../../src/opds/file-formats.js';
import { readFileName } from '../../src/opds/file-names/read-file-name.js';

function readPath(path) {
  const folders = path.split('/');
  return readFileName(folders.pop(), folders);
}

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
    ['Salt Road (Ann Lee) (z-lib.org).epub', 'Salt Road', 'Ann Lee'],
    ['Salt Road (Tamsin Marlow) (Z-Library).epub', 'Salt Road', 'Tamsin Marlow'],
    ['Salt Road (Gull Books) (Marlow, Tamsin).pdf', 'Salt Road', 'Marlow, Tamsin'],
    ['Salt Road (Gull Books).pdf', 'Salt Road (Gull Books)', undefined],
    [
      'Salt Road -- Tamsin Marlow -- Gull -- 9780441172719 -- Site.epub',
      'Salt Road',
      'Tamsin Marlow',
    ],
    ['Salt Road B01LVSUORS - Ann Lee [Retail] (1).epub', 'Salt Road', 'Ann Lee'],
    ['Ann.Lee.-.Salt.Road.RETAIL.EPUB.eBook-GULL.epub', 'Salt Road', 'Ann Lee'],
    ['Fahrenheit 451 - Ray Bradbury.epub', 'Fahrenheit 451', 'Ray Bradbury'],
    ['1984 - George Orwell.epub', '1984', 'George Orwell'],
    ['300 - Frank Miller.pdf', '300', 'Frank Miller'],
    ['Algebraic Topology - Tamsin Marlow.pdf', 'Algebraic Topology', 'Tamsin Marlow'],
    ['(Gull Texts) Ann Lee - Salt-Gull Press (1999).pdf', 'Salt', 'Ann Lee', 1999],
    ['Salt (Tides #1) - Tamsin Marlow.epub', 'Salt (Tides #1)', 'Tamsin Marlow'],
    ['20 Years After.epub', '20 Years After', undefined],
    ['Symphony No. 5.pdf', 'Symphony No. 5', undefined],
    ['Spider-Man 2099.cbz', 'Spider-Man 2099', undefined],
    ['The 100 Owls.cbz', 'The 100 Owls', undefined],
    ['Batman - Year One.cbz', 'Batman - Year One', undefined],
    ['Beowulf.epub', 'Beowulf', undefined],
  ])('%s gives its title and author', (name, title, author, year) => {
    expect(readFileName(name)).toEqual({ title, author, year });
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

  it.each([
    ['Berserk - Volume 3.pdf', 'Berserk', 3, 'Berserk - Volume 3'],
    ['Tides Book 2 - Low Water.epub', 'Tides', 2, 'Low Water'],
    ['Tides - 02 - Low Water - Ann Lee.epub', 'Tides', 2, 'Low Water'],
    ['Ann Lee - [Tides 02] Low Water.epub', 'Tides', 2, 'Low Water'],
    ['Ann Lee - Low Water [Tides 02].epub', 'Tides', 2, 'Low Water'],
    ['Ann Lee — [Tides 02] — Low Water.epub', 'Tides', 2, 'Low Water'],
    ['Tides 2 - The Ebb.epub', 'Tides', 2, 'The Ebb'],
    ['Low Water - Tides 2 - Ann Lee.epub', 'Tides', 2, 'Low Water'],
    ['[Owls]_Moth_Lantern_v04_ch34_[HQ].cbz', 'Moth Lantern', 4, 'Moth Lantern v04 ch34'],
    ['Moth Lantern - c001-008 [Owls].cbz', 'Moth Lantern', 1, 'Moth Lantern - c001-008'],
    ['Moth.Lantern.012.(2013).cbz', 'Moth Lantern', 12, 'Moth Lantern 012'],
    ['Night of 1000 Moths 002.cbz', 'Night of 1000 Moths', 2],
    ['Owl 2099 #6.cbz', 'Owl 2099', 6],
    ['Owl v2 #201.cbz', 'Owl', 201],
    ['Owl v1 024 - Bait.cbz', 'Owl', 24],
    ['Owl #½.cbz', 'Owl', 0.5],
    ['Owl #-1.cbz', 'Owl', -1],
    ['Owl #27AU.cbz', 'Owl', 27],
    ['Owl 033.5 - Team-Up #14.cbz', 'Owl', 33.5],
    ['Owl - SP02 Extra.cbz', 'Owl', undefined],
    ['Hibou - T03 - La Nuit.cbz', 'Hibou', 3],
    ['owl-chapter-123.cbz', 'owl', 123],
    ['Owl007.cbz', 'Owl', 7],
    ['Сова Том 2 Глава 3.cbz', 'Сова', 2],
    ['夜猫子 第03卷.cbz', '夜猫子', 3],
    ['ふくろう 12巻.cbz', 'ふくろう', 12],
    ['부엉이 7.5권.cbz', '부엉이', 7.5],
    ['Moth/Vol. 11 Ch. 109 - Ford [Owls].cbz', 'Moth', 11, 'Moth - Vol. 11 Ch. 109 - Ford'],
    ['Moth [Owls]/Volume 02/Chapter 7.cbz', 'Moth', 7, 'Moth - Chapter 7'],
    ['Comics/Tintin/01 - The Soviets.cbz', 'Tintin', 1, 'The Soviets'],
    ['Tintin/01.cbz', 'Tintin', 1, 'Tintin 01'],
    ['Tintin/Tintin in Tibet.cbz', 'Tintin', undefined, 'Tintin in Tibet'],
    ['Tintin/Owl 003.cbz', 'Owl', 3, 'Owl 003'],
    ['Ann Lee/Tides/2. Low Water.epub', 'Tides', 2, 'Low Water'],
  ])('%s is in %s, at %s', (path, name, position, title = withoutExtension(path)) => {
    const read = readPath(path);
    expect([read.series?.name, read.series?.position, read.title]).toEqual([name, position, title]);
  });

  it.each([
    '01 - The Soviets.cbz',
    'Downloads/01 - The Soviets.cbz',
    'Tintin/New folder (2)/Chapter 1.cbz',
    'My Comics/v01.cbz',
    '2024-03/01.cbz',
    'Marvel/Civil War.cbz',
    'Ann Lee/01 - Low Water - Ann Lee.epub',
    'Sea Stories/Low Water.epub',
  ])('%s is in no series', (path) => {
    expect(readPath(path).series).toBeUndefined();
  });

  it('gives a title for any text', () => {
    const unit = fc.constantFrom(
      ...'( ) [ ] # - -- . _ 01 2 v Vol Ann Lee 第 卷 /'.split(' '),
      ' ',
      ' - ',
    );
    const name = fc.tuple(fc.string({ unit }), fc.constantFrom('.cbz', '.epub'));
    const isSound = (parts) => {
      const { title, series } = readPath(parts.join(''));
      return title !== '' && series?.name !== '' && !Number.isNaN(series?.position);
    };
    fc.assert(fc.property(name, isSound), { seed: 1, numRuns: 2000 });
  });

  it('loses only the extension of a book', () => {
    expect(['a.fb2.zip', 'Node.js', '.epub'].map(withoutExtension)).toEqual([
      'a',
      'Node.js',
      '.epub',
    ]);
  });
});
