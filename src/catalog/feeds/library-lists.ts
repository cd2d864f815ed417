import { DAY } from '../../base/clock.js';
import type { FeedRoute } from '../catalog.js';
import { readChoice } from './book-facets.js';
import { bookList } from './book-list.js';
import { syncWindow } from './page-size.js';

/** A list that takes more page turns than this gets an index of letters. */
export const LONG_LIST = 200;
const MOST_LETTERS = 60;

const PERIODS = { day: DAY, week: 7 * DAY, month: 30 * DAY } as const;
const PERIOD_NAMES = Object.keys(PERIODS) as (keyof typeof PERIODS)[];

export const allBooks: FeedRoute = (catalog, request) => {
  const library = catalog.library();
  const letter = request.query.get('letter') || undefined;
  const letters = library.titleInitials().slice(0, MOST_LETTERS);
  const choices = [
    { title: 'Any letter' },
    ...letters.map((count) => ({ ...count, title: count.value })),
  ];
  return bookList(catalog, request, {
    path: '/all',
    parameters: { letter },
    title: 'All books',
    selection: { initial: letter },
    order: 'title',
    narrowing:
      library.size > LONG_LIST
        ? { title: 'Title starts with', parameter: 'letter', choices }
        : undefined,
  });
};

export const newBooks: FeedRoute = (catalog, request) => {
  const since = readChoice(request.query, 'since', PERIOD_NAMES);
  const periods = PERIOD_NAMES.map((value) => ({ title: `Last ${value}`, value }));
  return bookList(catalog, request, {
    path: '/new',
    parameters: { since },
    title: 'New',
    selection: { addedSince: since && catalog.clock.now() - PERIODS[since] },
    order: 'new',
    window: syncWindow(catalog, request),
    narrowing: { title: 'Added', parameter: 'since', choices: [{ title: 'Any time' }, ...periods] },
    volatile: since !== undefined,
  });
};

export const popularBooks: FeedRoute = (catalog, request) =>
  bookList(catalog, request, {
    path: '/popular',
    title: 'Popular',
    selection: { downloaded: true },
    order: 'popular',
    volatile: true,
  });
