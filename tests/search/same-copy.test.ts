import { expect, it } from 'vitest';
import { IndexBuilder } from '../../src/search/index-builder.js';
import { book, search, titles } from './books.js';

const builder = new IndexBuilder();
const dune = builder.add(book('Dune', { sources: ['home'], formats: ['epub'] }));
builder.extend(dune, book('Dune', { sources: ['club'], formats: ['pdf'] }));
builder.add(book('Emma', { sources: ['home'], formats: ['epub', 'pdf'] }));
const index = await builder.finish(new Float64Array(2));

it.each([
  { filters: { source: 'home', format: 'pdf' } },
  { query: 'source:home format:PDF' },
  { query: 'format:(pdf OR cbz)', filters: { source: 'home' } },
  { filterQueries: ['source:home'], valueFilters: [{ field: 'format', values: ['pdf'] }] },
])('takes the source and the format of %j from one copy', (request) => {
  expect(titles(index, request)).toEqual(['Emma']);
});

it('does so for a book that a source answered with live', () => {
  const request = { filters: { source: 'home', format: 'pdf' } };
  expect(titles(index, request, { foundLive: new Map([[dune, ['shop']]]) })).toEqual(['Emma']);
});

it.each([
  'source:home OR format:cbz',
  'source:(home OR club) format:pdf',
  'source:home -format:cbz',
])('finds both books for %s', (query) => {
  expect(titles(index, query)).toEqual(['Dune', 'Emma']);
});

it('counts a facet as its link would show it', () => {
  const counts = (field, filters) => search(index, { filters, facets: [field] }).facets[field];
  expect(counts('format', { source: 'club' })).toEqual([{ value: 'pdf', count: 1 }]);
  expect(counts('source', { format: 'epub' })).toEqual([{ value: 'home', count: 2 }]);
});
