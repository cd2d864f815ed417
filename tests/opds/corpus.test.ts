import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { isAcquisition, isBook } from '../../src/opds/links.js';
import { parseSearchDescription } from '../../src/opds/parse/parse-document.js';
import { renderAtom } from '../../src/opds/render/render-atom.js';
import { renderOpds2 } from '../../src/opds/render/render-opds2.js';
import { expandSearchTemplate } from '../../src/opds/search-template.js';
import { lacks, materialDir, program } from '../support/prerequisites.js';
import { atomProblems, opds2Problems, readWithThorium } from '../support/validators.js';
import { failure, parse, raw, titles } from './documents.js';

const read = (path) => readFileSync(join(materialDir, 'data', path));
const bytesOf = (file) => read(`feeds/${file}`);
const listed = materialDir ? JSON.parse(read('feeds.json')) : [];
const ofKind = (...kinds) => listed.filter(({ kind }) => kinds.includes(kind));
const feeds = ofKind('navigation', 'acquisition', 'mixed', 'entry');
const downloads = (entries) => entries.flatMap(({ links }) => links.filter(isAcquisition)).length;

describe.skipIf(lacks(materialDir, 'the captured feeds'))('captured feeds', () => {
  it.each(feeds)('$file comes through whole', (expected) => {
    const feed = parse(bytesOf(expected.file));
    expect(feed.entries).toHaveLength(expected.entries);
    expect(feed.entries[0]?.title ?? null).toBe(expected.firstTitle);
    // The list counts by rel, so it misses these downloads.
    if (expected.quirks.includes('download link without acquisition rel')) {
      expect(feed.entries.every(isBook)).toBe(true);
    } else expect(downloads(feed.entries)).toBe(expected.acquisitionLinks);

    const fromAtom = parse(renderAtom(feed));
    expect(titles(fromAtom)).toEqual(titles(feed));
    expect(downloads(fromAtom.entries)).toBe(downloads(feed.entries));

    const json = renderOpds2(feed);
    expect(opds2Problems(json)).toEqual([]);
    const { folders, books } = readWithThorium(json);
    expect(titles({ entries: [...folders, ...books] }).sort()).toEqual(titles(feed).sort());
    expect(downloads(books)).toBe(downloads(feed.entries));
  });

  it.skipIf(lacks(program('jing'), 'jing'))('all make valid Atom', () => {
    const rendered = feeds.map(({ file }) => [file, renderAtom(parse(bytesOf(file)))]);
    expect(atomProblems(Object.fromEntries(rendered))).toEqual([]);
  });

  it.each(ofKind('opensearch'))('$file gives a search URL', ({ file }) => {
    const description = parseSearchDescription(raw(bytesOf(file)));
    const url = expandSearchTemplate(description.template, 'two words', description);
    expect(url).toMatch(/^https?:[^{}]+two%20words[^{}]*$/);
  });

  it.each(ofKind('auth'))('$file is named as a login document', ({ file }) => {
    expect(failure(() => parse(bytesOf(file))).kind).toBe('login-document');
  });
});
