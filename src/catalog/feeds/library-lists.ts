import { DAY } from '../../base/clock.js';
import type { FeedRoute } from '../catalog.js';
import { readChoice } from './book-facets.js';
import { bookList } from './book-list.js';

const PERIODS = { day: DAY, week: 7 * DAY, month: 30 * DAY } as const;
const PERIOD_NAMES = Object.keys(PERIODS) as (keyof typeof PERIODS)[];

export const allBooks: FeedRoute = (catalog, request) =>
  bookList(catalog, request, { path: '/all', title: 'All books', selection: {}, order: 'title' });

export const newBooks: FeedRoute = (catalog, request) => {
  const since = readChoice(request.query, 'since', PERIOD_NAMES);
  const periods = PERIOD_NAMES.map((value) => ({ title: `Last ${value}`, value }));
  return bookList(catalog, request, {
    path: '/new',
    parameters: { since },
    title: 'New',
    selection: { addedSince: since && catalog.clock.now() - PERIODS[since] },
    order: 'new',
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
