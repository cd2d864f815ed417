import { hash } from 'node:crypto';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { BinaryId, nameIds } from '../../src/users/progress/document-ids.js';

it("gives KOReader's id for a file, wherever its chunks end", () => {
  const file = Buffer.from(Array.from({ length: 66_000 }, (_, at) => at % 251));
  const nearSamples = fc
    .tuple(
      fc.constantFrom(0, 1024, 2048, 4096, 5120, 16_384, 65_536),
      fc.integer({ min: -2, max: 2 }),
    )
    .map(([edge, off]) => Math.max(edge + off, 0));
  fc.assert(
    fc.property(fc.array(fc.oneof(fc.nat(file.length), nearSamples)), (cuts) => {
      const id = new BinaryId();
      const edges = [0, ...cuts.sort((a, b) => a - b), file.length];
      for (const [at, end] of edges.slice(1).entries()) id.update(file.subarray(edges[at], end));
      expect(id.digest()).toBe('111c1ba70555c1a44bdae09a251560a2');
    }),
    { seed: 15 },
  );
});

it.each([
  ['our own', 'Ours.epub', 'Emma', ['Jane Austen'], 'Ours.epub'],
  ['one without an author', 'x.pdf', 'Beowulf', [], 'Unknown Author - Beowulf.pdf'],
  ["Atom's with two authors", 'x.epub', 'Omens', ['A', 'B'], 'A & B - Omens.epub'],
  ["OPDS 2's with two authors", 'x.epub', 'Omens', ['A', 'B'], 'A, B - Omens.epub'],
  ['one that a disk refuses', 'x.epub', 'What/If: No...', ['A'], 'A - What_If_ No.epub'],
  ['a zipped FB2', 'x.fb2.zip', 'Мы', ['Замятин'], 'Замятин - Мы.fb2.zip'],
  ["KOReader's, cut", 'x.epub', 'я'.repeat(200), ['AB'], `AB - ${'я'.repeat(117)}.epub`],
  ["CrossPoint's, cut", 'x.epub', 'я'.repeat(200), ['AB'], `AB - ${'я'.repeat(47)}.epub`],
])('knows a file by its name: %s', (_, fileName, title, authors, saved) => {
  expect(nameIds(fileName, [{ title, authors }])).toContain(hash('md5', saved));
});
