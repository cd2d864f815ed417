// How well search ranks, copies merge, a reading list matches, and similar books are picked.
// Usage: npm run bench:relevance -- [folder with the book lists]
import { reportBookPairs } from './relevance/book-pairs.js';
import { reportFileNames } from './relevance/file-names.js';
import { reportMerging } from './relevance/merging.js';
import { reportRanking } from './relevance/ranking.js';
import { reportReadingList } from './relevance/reading-list.js';
import { REAL_QUERIES, reportRealQueries } from './relevance/real-queries.js';
import { reportSimilar } from './relevance/similar.js';
import { reportTypedQueries } from './relevance/typed/report.js';
import { findBookList, GOODBOOKS, GUTENBERG, readBookList } from './support/book-lists.js';

const folder = process.argv[2];
const goodbooks = readBookList(findBookList(GOODBOOKS, folder));
const gutenberg = readBookList(findBookList(GUTENBERG, folder));

const targetsMet = [
  await reportRanking(goodbooks, gutenberg),
  await reportTypedQueries(goodbooks, gutenberg),
  await reportRealQueries(findBookList(REAL_QUERIES, folder), goodbooks),
  await reportBookPairs(folder),
  await reportMerging(goodbooks, gutenberg),
  await reportReadingList(goodbooks),
];
await reportFileNames(folder);
await reportSimilar(gutenberg);
if (targetsMet.includes(false)) process.exitCode = 1;
