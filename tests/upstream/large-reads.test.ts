import { expect, it } from 'vitest';
import { giveBack, largeReads } from '../../src/upstream/remote/network/large-reads.js';

/** Plays the socket: reads until a slab is used up, and returns its chunks. */
function socket() {
  const chunks = [];
  const reads = largeReads((chunk) => chunks.push(chunk));
  return () => {
    const { buffer } = reads.buffer();
    while (reads.buffer().buffer === buffer)
      reads.callback(Math.min(50_000, reads.buffer().length));
    return chunks.splice(0);
  };
}

it('reads into a slab again only when all of its chunks are back', () => {
  const readSlab = socket();
  const [kept, ...others] = readSlab();
  for (const chunk of others) giveBack(chunk);
  const nextSlabs = () => [readSlab(), readSlab(), readSlab()].map(([{ buffer }]) => buffer);
  expect(nextSlabs().includes(kept.buffer)).toBe(false);
  giveBack(kept);
  expect(nextSlabs().includes(kept.buffer)).toBe(true);
});
