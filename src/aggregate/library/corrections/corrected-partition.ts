import { inSlices } from '../../../base/slicing/in-slices.js';
import type { Ledger } from '../../identity/ledger.js';
import type { CardReader, CrawledPage, Selection } from '../cards/card-reader.js';
import type { AmendedCopy, Amendments } from '../partitions/amendments.js';
import { draftPartition, finishPartition } from '../partitions/build-partition.js';
import { type CopyList, nameOfPage, readCopies, selectionsOf } from '../partitions/copy-list.js';
import type { Partition } from '../partitions/partition.js';
import type { Supplements } from '../supplement.js';
import type { Batch } from './batch.js';
import { changedLikeness, correctedText } from './corrected-card.js';
import { JoinedIds } from './joined-ids.js';
import { PartIdentities } from './part-identities.js';
import type { Plan } from './plan.js';
import type { Targets } from './targets.js';

export interface CorrectionContext {
  /** Those of the uncorrected books, in their order. */
  readonly pages: readonly CrawledPage[];
  readonly supplements: Supplements;
  readonly ledger: Ledger;
  readonly cards: CardReader;
}

/** Merges and indexes a batch's copies again, as the corrections leave them. */
export async function correctedPartition(
  batch: Batch,
  targets: Targets,
  { pages, supplements, ledger, cards }: CorrectionContext,
): Promise<Partition> {
  const { plan } = targets;
  const { selections, parts } = await keptCopies(batch, targets, pages);
  const likenessOf: Amendments['likenessOf'] = (card) => {
    const change = batch.likenessChanges.get(card.entryHash);
    return change ? changedLikeness(card, change) : card;
  };
  const { copies: list } = await readCopies(selections, cards, likenessOf);
  await list.merger.merge();
  const partOf = (copy: number): string => parts.get(list.entryHashes.keys[copy] ?? 0) ?? '';
  const joined = await joinParts(list, partOf, plan);

  const names = new PartIdentities(plan, ledger);
  const copies = new Map<number, AmendedCopy>();
  await inSlices(list.count, (copy) => {
    const part = partOf(copy);
    const group = joined.groupOf(part).filter((one) => names.mayName(one));
    const amended = { book: names.oldestOf(group), part, edited: plan.editOf(group) };
    copies.set(list.entryHashes.keys[copy] ?? 0, amended);
  });
  const draft = await draftPartition(selections, cards, {
    copies,
    likenessOf,
    textOf: (entryHash, text) => correctedText(text, plan.renames, copies.get(entryHash)?.edited),
  });
  return finishPartition(draft, await names.of(draft.grouping, joined), supplements);
}

/** Where their cards are, and by `entryHash` the part of each. */
async function keptCopies(
  batch: Batch,
  targets: Targets,
  pages: readonly CrawledPage[],
): Promise<{ selections: Selection[]; parts: Map<number, string> }> {
  const parts = new Map<number, string>();
  const kept = targets.partitions.map(({ copies }) => new Uint8Array(copies.count));
  const books = [...batch.books];
  await inSlices(books.length, (at) => {
    const book = books[at] ?? 0;
    for (const { copy, entryHash, part, isKept } of targets.copiesOf(book)) {
      if (!isKept) continue;
      kept[targets.locationOf(book).part]?.set([1], copy);
      parts.set(entryHash, part);
    }
  });
  // One page may have copies in both the base and the delta.
  const positions = new Map<string, number[]>();
  for (const [at, { copies }] of targets.partitions.entries()) {
    for (const some of selectionsOf(copies, (copy) => kept[at]?.[copy] === 1)) {
      const name = nameOfPage(some.page);
      positions.set(name, [...(positions.get(name) ?? []), ...some.positions]);
    }
  }
  const selections = pages.flatMap((page) => {
    const some = positions.get(nameOfPage(page));
    return some ? { page, positions: some.sort((a, b) => a - b) } : [];
  });
  return { selections, parts };
}

/** A later correction overrules an earlier one, and any overrules the merge rules. */
async function joinParts(
  { count, merger }: CopyList,
  partOf: (copy: number) => string,
  plan: Plan,
): Promise<JoinedIds> {
  const joined = new JoinedIds();
  for (const step of plan.steps.toReversed()) {
    if (step.kind === 'split') {
      joined.keepApart(step.leaving, step.staying.flat());
      for (const parts of [step.leaving, ...step.staying]) joined.join(parts);
    } else if (step.kind !== 'hide') joined.join(step.parts);
  }
  await inSlices(count, (copy) => {
    if (merger.bookOf(copy) !== copy) joined.join([partOf(merger.bookOf(copy)), partOf(copy)]);
  });
  return joined;
}
