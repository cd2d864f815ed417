import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { folderLink, isImage, MediaType, Rel } from '../../src/opds/links.js';
import { ParseError } from '../../src/opds/parse/parse-error.js';
import { renderAtom } from '../../src/opds/render/render-atom.js';
import { renderOpds2 } from '../../src/opds/render/render-opds2.js';
import { hostileFeed, mutated, SEEDED, soundFeed } from '../support/arbitraries.js';
import { lacks, materialDir, program } from '../support/prerequisites.js';
import { atomProblems, opds2Problems, readWithThorium } from '../support/validators.js';
import { parse } from './documents.js';

/** The flattenings that `renderAtom` states. */
function asAtom(feed) {
  const updated = feed.updated ?? '1970-01-01T00:00:00Z';
  const entries = feed.entries.map((entry) => {
    const { authors = [], contributors = [], series, group } = entry;
    const related = [...authors, ...contributors]
      .map(({ name, href }) => ({ title: `By ${name}`, href }))
      .concat({ title: `Series: ${series?.name}`, href: series?.href })
      .filter(({ href }, at, all) => href && at === all.findIndex((each) => each.href === href))
      .map((link) => ({ ...link, rel: Rel.related, type: MediaType.acquisition }));
    return {
      ...entry,
      updated: entry.updated ?? updated,
      authors: entry.authors && [{ name: authors.map(({ name }) => name).join(' & ') }],
      contributors: entry.contributors?.map(({ name, role }) => ({ name, role })),
      series: series && { ...series, href: undefined },
      group: group?.href && !folderLink(entry) ? group : undefined,
      links: [...entry.links, ...related],
    };
  });
  return { ...feed, updated, entries };
}

/** The flattenings that `renderOpds2` states. */
function asOpds2(feed) {
  const flat = feed.entries.map((entry) => {
    const { title, group, issued, contributors, links } = entry;
    const folder = folderLink(entry);
    if (folder) return { id: '', title, group, links: [{ ...folder, type: MediaType.opds2 }] };
    const byRole = (role) => contributors.filter((person) => person.role === role);
    return {
      ...entry,
      issued: issued && `${issued}-01-01`.slice(0, 10),
      contributors: contributors && ['translator', 'narrator', undefined].flatMap(byRole),
      links: links
        .toSorted((a, b) => isImage(a) - isImage(b))
        .map((link) => ({ ...link, prices: link.prices?.slice(0, 1) })),
    };
  });
  const groupKey = ({ group }) => group && `${group.title} ${group.href}`;
  const members = (key, folders) =>
    flat.filter((entry) => groupKey(entry) === key && Boolean(folderLink(entry)) === folders);
  const groups = [...new Set(flat.map(groupKey))].filter(Boolean);
  const entries = [
    ...members(undefined, true),
    ...groups.flatMap((key) => [...members(key, true), ...members(key, false)]),
    ...members(undefined, false),
  ];
  const { paging } = feed;
  const offset = paging && paging.offset - (paging.offset % paging.limit);
  return { ...feed, entries, paging: paging && { ...paging, offset } };
}

describe.each([
  ['Atom', renderAtom, asAtom],
  ['OPDS 2', renderOpds2, asOpds2],
])('%s', (_, render, flattened) => {
  it('reads back as it was written, but for the stated flattenings', () => {
    const property = fc.property(soundFeed, (feed) => {
      expect(parse(render(feed))).toEqual(flattened(feed));
    });
    fc.assert(property, SEEDED);
  });

  it('gives a feed or a ParseError however it is damaged', () => {
    const damaged = fc.oneof(
      ...fc
        .sample(soundFeed, { ...SEEDED, numRuns: 20 })
        .map(render)
        .map(mutated),
    );
    const property = fc.property(damaged, (text) => {
      try {
        const { links, entries } = parse(text);
        for (const { href } of [...links, ...entries.flatMap((entry) => entry.links)]) {
          expect(href).toMatch(/^https?:\/\//);
        }
      } catch (error) {
        if (!(error instanceof ParseError)) throw error;
      }
    });
    fc.assert(property, { ...SEEDED, numRuns: 1000 });
  });
});

describe('any string in any field', () => {
  const feeds = fc.sample(hostileFeed, { ...SEEDED, numRuns: 300 });

  it('never costs the Atom an entry', () => {
    for (const feed of feeds) {
      expect(parse(renderAtom(feed)).entries).toHaveLength(feed.entries.length);
    }
  });

  it('gives JSON without nulls, which Thorium reads', () => {
    for (const json of feeds.map(renderOpds2)) {
      const values = [];
      JSON.parse(json, (_, value) => values.push(value) && value);
      expect(values).not.toContain(null);
      expect(readWithThorium(json).title).toMatch(/\S/);
    }
  });

  describe.skipIf(lacks(materialDir && program('jing'), 'jing and the OPDS schemas'))(
    'by the schemas',
    () => {
      it('gives valid Atom', () => {
        expect(atomProblems({ ...feeds.map(renderAtom) })).toEqual([]);
      });

      it('gives valid OPDS 2', () => {
        expect(feeds.map(renderOpds2).flatMap(opds2Problems)).toEqual([]);
      });

      it('is judged by validators that can refuse', () => {
        expect(atomProblems({ bare: '<feed/>' })).not.toEqual([]);
        expect(opds2Problems('{"metadata":{},"publications":[]}')).not.toEqual([]);
      });
    },
  );
});
