import { z } from 'zod';
import { readFields } from '../base/field-error.js';
import { randomLetters } from '../base/random-letters.js';
import { RequestError } from '../base/request-error.js';
import { typedName } from '../base/typed-name.js';
import { createShelf, deleteShelf, shelve, unshelve } from '../catalog/shelving.js';
import { nameKey } from '../search/match/named-sets.js';
import type { Kobo } from './kobo.js';
import type { HeldTag } from './records.js';

// What a reader does to a collection on their Kobo is done to its shelf. A refusal would end every
// sync from then on, so it is kept from the Kobo, whose next sync puts the collection right.

const name = z
  .string()
  .transform((text) =>
    text
      .replace(/\p{Cc}/gu, ' ')
      .trim()
      .slice(0, 100)
      .replace(/\p{Cs}/gu, ''),
  )
  .pipe(typedName);
const items = z
  .array(z.object({ RevisionId: z.string() }).optional().catch(undefined))
  .nullish()
  .transform((list) => (list ?? []).flatMap((item) => item?.RevisionId ?? []));

const NAMED = z.object({ Name: name });
const LISTED = z.object({ Items: items });

/** Returns its id. It joins the reader's shelf of that name, if they have one. */
export async function createCollection(kobo: Kobo, body: unknown): Promise<string> {
  const { catalog, device, devices, records } = kobo;
  const { Name } = readFields(NAMED, body);
  const shelf =
    catalog.shelves.own.find((own) => nameKey(own.name) === nameKey(Name)) ??
    (await unlessRefused(createShelf(catalog, { name: Name, shared: false })));
  if (!shelf) return randomLetters(10);
  if (device.shelves && !device.shelves.includes(shelf.id)) {
    await devices.change(device.reader, device.id, { shelves: [...device.shelves, shelf.id] });
  }
  await records.tags.set(shelf.id, { value: { name: Name, books: [] }, page: 0 });
  await addToCollection(kobo, shelf.id, body);
  return shelf.id;
}

export async function renameCollection(kobo: Kobo, id: string, body: unknown): Promise<void> {
  const { Name } = readFields(NAMED, body);
  await unlessRefused(kobo.catalog.shelves.change(id, { name: Name }));
  await noteChange(kobo, id, (tag) => ({ ...tag, name: Name }));
}

export async function deleteCollection(kobo: Kobo, id: string): Promise<void> {
  await unlessRefused(deleteShelf(kobo.catalog, id));
  await kobo.records.tags.set(id, undefined);
}

export async function addToCollection(kobo: Kobo, id: string, body: unknown): Promise<void> {
  const added = ourBooksIn(kobo, body);
  for (const book of added) await unlessRefused(shelve(kobo.catalog, id, book));
  await noteChange(kobo, id, (tag) => ({
    ...tag,
    books: [...new Set([...tag.books, ...added])].sort(),
  }));
}

export async function removeFromCollection(kobo: Kobo, id: string, body: unknown): Promise<void> {
  const removed = new Set(ourBooksIn(kobo, body));
  for (const book of removed) await unlessRefused(unshelve(kobo.catalog, id, book));
  await noteChange(kobo, id, (tag) => ({
    ...tag,
    books: tag.books.filter((book) => !removed.has(book)),
  }));
}

/** A collection may also hold books from the store, and those that were copied by cable. */
function ourBooksIn({ catalog }: Kobo, body: unknown): string[] {
  return readFields(LISTED, body).Items.filter((id) => catalog.library().idOf(id));
}

/** So that the Kobo isn't told what it has just said. */
async function noteChange(
  kobo: Kobo,
  id: string,
  change: (tag: HeldTag) => HeldTag,
): Promise<void> {
  await kobo.records.tags.update(
    id,
    (told) =>
      told && {
        ...told,
        value: told.value && change(told.value),
        before: told.before && change(told.before),
      },
  );
}

async function unlessRefused<T>(work: Promise<T>): Promise<T | undefined> {
  try {
    return await work;
  } catch (error) {
    if (error instanceof RequestError && error.status < 500) return undefined;
    throw error;
  }
}
