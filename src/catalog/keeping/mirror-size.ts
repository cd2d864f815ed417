import { dirname } from 'node:path';
import { lastingSlugOf } from '../../base/lasting-slug.js';
import { formatOf } from '../../opds/file-formats.js';
import type { Link } from '../../opds/model.js';
import { roomLeft } from '../../proxy/disk/disk.js';
import type { KeptFolder } from '../../proxy/disk/kept-folder.js';
import { keptId } from '../../proxy/keep/kept-details.js';
import type { Upstream } from '../../upstream/upstream.js';
import type { Catalog } from '../catalog.js';
import { copiesOf } from '../files/copies.js';
import { keepableCovers, keepableFiles, keeps } from './rules.js';

/** What `keep: all` would take for one source, in bytes. */
export interface MirrorSize {
  readonly bytes: number;
  /** Most of it rests on sizes that are usual for a format, as the source states none. */
  readonly isGuess: boolean;
  /** What the disk has for it, with what the source takes already. Undefined if it doesn't say. */
  readonly room: number | undefined;
}

const SAMPLE = { runs: 50, books: 10 };
const USUAL_SIZES: readonly (readonly [type: RegExp, bytes: number])[] = [
  [/^audio\//, 200e6],
  [/comicbook|x-cb/, 40e6],
  [/pdf|djvu/, 10e6],
  [/^/, 1.5e6],
];
const USUAL_COVER = 80e3;

/** From a sample that is spread over its books. It asks the source nothing. */
export async function mirrorSize(
  catalog: Pick<Catalog, 'library' | 'pages' | 'sources'>,
  { inventory, dir }: KeptFolder,
  upstream: Upstream,
): Promise<MirrorSize | 'never'> {
  const { source } = upstream;
  if (!keeps({ ...source, keep: 'all' }, 'all')) return 'never';
  const library = catalog.library();
  const count = library.countIn(source.slug);
  const step = Math.max(SAMPLE.books, Math.ceil(count / SAMPLE.runs));
  const books = Array.from({ length: Math.ceil(count / step) }, (_, run) =>
    library.find({ filters: { source: source.slug }, offset: run * step, limit: SAMPLE.books }),
  ).flatMap(({ hits }) => hits.map(({ book }) => book));
  const copies = (await copiesOf(catalog, books))
    .flat()
    .filter((copy) => copy.upstream === upstream);

  const known = (kind: 'file' | 'cover', link: Link): number | undefined =>
    inventory.get(keptId(kind, source, link.href))?.size ?? (link.length || undefined);
  const files = copies.flatMap(({ entry }) => keepableFiles(entry));
  const covers = copies.flatMap(({ entry }) => keepableCovers(entry));
  const sizes = [
    ...files.map((link) => known('file', link) ?? usualSize(link)),
    ...covers.map((link) => known('cover', link) ?? USUAL_COVER),
  ];
  const free = (await roomLeft(dir)) ?? (await roomLeft(dirname(dir)));
  return {
    bytes: Math.round((sizes.reduce((sum, size) => sum + size, 0) * count) / (books.length || 1)),
    isGuess: files.filter((link) => known('file', link)).length < files.length / 2,
    room:
      free === undefined
        ? undefined
        : Math.max(0, free) + inventory.of(lastingSlugOf(source)).bytes,
  };
}

function usualSize(link: Link): number {
  return USUAL_SIZES.find(([type]) => type.test(formatOf(link)?.type ?? ''))?.[1] ?? 0;
}
