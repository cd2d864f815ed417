import { describe, expect, it } from 'vitest';
import { Rel } from '../../src/opds/links.js';
import { ReadingListError } from '../../src/wanted/reading-list-error.js';
import { book } from '../aggregate/library/shelving.js';
import { available } from './available.js';
import { wanting } from './wanting.js';

const emma = book('Emma', 'Austen, Jane');
const dune = book('Dune', 'Frank Herbert', { identifiers: ['9780441172719'] });
const kim = book('Kim', 'Rudyard Kipling');
const titles = (books) => books.map(({ title }) => title);

describe('matching', () => {
  it.each([
    ['another spelling', 'EMMA (Novels #4);Jane Austen;', 'Emma'],
    ['an ISBN', 'Der Wüstenplanet;;441172717', 'Dune'],
    ['an ISBN alone', ';;9780441172719', 'Dune'],
    ['a title that one author has used', 'dune;;', 'Dune'],
    ['a title held in two languages', 'Hamlet;Shakespeare;', 'Hamlet'],
    ['the title by another author', 'Emma;Kaoru Mori;', undefined],
    ['a title that two authors have used', 'Kim;;', undefined],
    ['a longer title', 'Dune Messiah;Frank Herbert;', undefined],
  ])('of %s', async (_, row, title) => {
    const { crawl, upload, list } = await wanting();
    const hamlets = ['en', 'fi'].map((id) =>
      book('Hamlet', 'Shakespeare', { id, languages: [id] }),
    );
    await crawl({ a: [emma, dune, kim, book('Kim', 'Someone Else'), ...hamlets] });
    await upload('Title;Author;ISBN', row);
    expect(list.wanted().map((wanted) => wanted.book?.title)).toEqual([title]);
  });
});

describe('a wanted book', () => {
  const QUIET = 'Quiet Money: The Surprising Power of Small Habits at Home and at Work';
  const inSeries = (name, position) => ({ series: { name, position } });
  const isAvailable = async (row, ...held) => {
    const { crawl, upload, list } = await wanting();
    await crawl({ a: held });
    await upload('Title\tAuthor\tAdditional Authors', row);
    return available(list).length > 0;
  };

  it.each([
    [`${QUIET}\tT. K. Marlow\t`, book('Quiet Money', 'T.K. Marlow')],
    ['Quiet Money\tTamsin Marlow\t', book(QUIET, 'T.K. Marlow')],
    ['Good Omens\tNeil Gaiman, Terry Pratchett\t', book('Good Omens', 'Terry Pratchett')],
    ['Good Omens\tNeil Gaiman\t', book('Good Omens', 'Terry Pratchett & Neil Gaiman')],
    ['Good Omens\tNeil Gaiman\tAnn Lee, Terry Pratchett', book('Good Omens', 'Terry Pratchett')],
    [
      'Prince Caspian (Narnia, #2)\tC.S. Lewis\t',
      book('Prince Caspian', 'Lewis', inSeries('Narnia', 4)),
    ],
    [
      'Mistborn: The Final Empire (Mistborn, #1)\tSanderson\t',
      book('The Final Empire', 'Sanderson'),
    ],
  ])('is available as %s', async (row, held) => {
    expect(await isAvailable(row, held)).toBe(true);
  });

  it.each([
    ['Nine Rivers: The Last Ford\tAnn Lee\t', book('Nine Rivers: The First Ford', 'Ann Lee')],
    ['Nine Rivers: The Last Ford\tAnn Lee\t', book('Nine Rivers', 'Ann Lee')],
    ['Nine Rivers\tAnn Lee\t', book('Nine Rivers: The First Ford', 'Ann Lee')],
    [`${QUIET}\tAnn Lee\t`, book('Quiet Money', 'T.K. Marlow')],
    ['Quiet Mony\tT.K. Marlow\t', book('Quiet Money', 'T.K. Marlow')],
    ['Rome: The Decline and the Fall, Volume 2\tGibbon\t', book('Rome', 'Gibbon')],
    ['Kindred: The Graphic Novel of the Book\tButler\t', book('Kindred', 'Butler')],
    ['Narnia: The Voyage of the Dawn Treader (Narnia, #3)\tLewis\t', book('Narnia', 'Lewis')],
    ['Saga (Saga, #2)\tVaughan\t', book('Saga', 'Vaughan', inSeries('Saga', 1))],
  ])('is not available as %s', async (row, held) => {
    expect(await isAvailable(row, held)).toBe(false);
  });

  it.each([
    [Rel.buy, 'epub'],
    [Rel.sample, 'epub'],
    [Rel.borrow, 'epub'],
    [Rel.acquisition, 'acsm'],
  ])('is not available by a link %s to an %s, until the file comes', async (rel, extension) => {
    const { crawl, upload, list } = await wanting();
    const links = [{ rel, href: `http://shop.test/emma.${extension}` }];
    await crawl({ shop: [book('Emma', 'Jane Austen', { links })] });
    await upload('Title,Author', 'Emma,Jane Austen');
    expect([available(list), list.wanted()[0].book]).toEqual([[], undefined]);
    await crawl({ home: [emma] });
    expect(titles(available(list))).toEqual(['Emma']);
  });
});

describe('the list', () => {
  it('gives the to-read rows in order, and each available book once', async () => {
    const { crawl, upload, list } = await wanting();
    await crawl({ a: [emma, dune, kim] });
    await upload(
      'Title,Author,Shelf',
      'Emma,Austen,',
      'Kim,Kipling,read',
      'Ulysses,Joyce,',
      'Dune,Herbert,',
      'Dune,F. Herbert,',
    );
    expect(titles(list.wanted())).toEqual(['Emma', 'Ulysses', 'Dune', 'Dune']);
    expect(titles(available(list))).toEqual(['Emma', 'Dune']);
  });

  it('has the latest arrival on top, also after a restart and another import', async () => {
    const { crawl, upload, list, newList } = await wanting();
    const rows = ['Title,Author', 'Emma,Austen', 'Dune,Herbert'];
    await crawl({ a: [kim, emma] });
    await upload(...rows);
    await crawl({ b: [dune] });
    await upload(...rows, 'Kim,Kipling');
    const restarted = newList();
    await restarted.sync();
    expect(titles(available(list))).toEqual(['Kim', 'Dune', 'Emma']);
    expect(available(restarted)).toEqual(available(list));
  });

  it('drops a book that its source has dropped', async () => {
    const { crawl, upload, list } = await wanting();
    await crawl({ a: [emma] });
    await upload('Title,Author', 'Emma,Austen');
    await crawl({ a: [] });
    expect([available(list), list.wanted()[0].book]).toEqual([[], undefined]);
  });

  it('stays, with its revision, after a bad file or an idle sync', async () => {
    const { upload, list } = await wanting();
    await upload('Title', 'Emma');
    const { revision } = list;
    await expect(upload('Name', 'Dune')).rejects.toThrow(ReadingListError);
    await list.sync();
    expect([titles(list.wanted()), list.revision]).toEqual([['Emma'], revision]);
  });

  it('follows an import on another replica', async () => {
    const { upload, list, newList } = await wanting();
    await upload('Title', 'Emma');
    await newList().replace(Buffer.from('Title\nDune'));
    await list.sync();
    expect(titles(list.wanted())).toEqual(['Dune']);
  });
});
