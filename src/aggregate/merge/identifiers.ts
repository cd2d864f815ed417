import { fingerprint } from '../../base/hash.js';
import { withoutExtension } from '../../opds/file-formats.js';
import { isWholeFile } from '../../opds/links.js';
import type { Entry } from '../../opds/model.js';

const UUID = /^(?:urn:)?(?:uuid:)?([\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})$/i;
const PLACEHOLDER_UUID = /^(.)(?:\1|-)*$/;

/** ISBNs, and fingerprints of UUIDs and of a file's address without its extension. */
export function identifiersOf(entry: Entry, isbns: readonly string[]): number[] {
  return isbns.map(Number).concat(uuids(entry), fileStem(entry));
}

/** A file server lists "Beowulf.epub" and "Beowulf.pdf" apart, and may know no author. */
function fileStem({ id, title, links }: Entry): number[] {
  const isFile = (name: string): boolean =>
    /\.\w{3,4}$/.test(name) && withoutExtension(name) !== name;
  if (!isFile(title) && !isFile(id)) return [];
  const [path = '', query = ''] = links.find(isWholeFile)?.href.split('?', 2) ?? [];
  return isFile(path) ? [fingerprint(`${withoutExtension(path)}?${query}`)] : [];
}

function uuids(entry: Entry): number[] {
  const found: number[] = [];
  for (const text of [entry.id, ...(entry.identifiers?.slice(0, 50) ?? [])]) {
    const uuid = UUID.exec(text)?.[1];
    const mark = uuid && !PLACEHOLDER_UUID.test(uuid) && fingerprint(uuid.toLowerCase());
    if (mark && !found.includes(mark)) found.push(mark);
  }
  return found;
}
