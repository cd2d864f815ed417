import { docAddressOf, idAt } from '../../search/results/index-part.js';
import { documentIn } from '../../search/segment/segment.js';
import type { Lookalikes } from './library.js';
import { type ActivePartition, isAlive, type Partitions } from './partitions/partition.js';

export async function lookalikesIn(partitions: Partitions): Promise<Lookalikes[]> {
  const { likelyDuplicates } = await import('../merge/likely-duplicates.js');
  const at = (number: number): [ActivePartition, number] => {
    const { part, id } = docAddressOf(partitions, number);
    return [partitions[part] ?? partitions[0], id];
  };
  const count = idAt(partitions, { part: partitions.length, id: 0 });
  const pairs = await likelyDuplicates(count, (number) => {
    const [partition, id] = at(number);
    return isAlive(partition, id) ? documentIn(partition.segment, id) : undefined;
  });
  return pairs.map(({ books, reason }) => ({
    ids: books.map(at).map(([{ identities }, id]) => identities.of(id).id),
    reason,
  }));
}
