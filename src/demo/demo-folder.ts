import { existsSync } from 'node:fs';
import { mkdir, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { DEMO_CATALOGS } from './books.js';
import { epubOf } from './epub.js';

/** Writes the demo's books as files, for a source that outlives the process. */
export async function writeDemoFolder(folder: string): Promise<void> {
  await mkdir(folder, { recursive: true });
  for (const book of DEMO_CATALOGS.flatMap(({ books }) => books)) {
    const file = join(folder, `${book.title.replace(/[\\/:*?"<>|]/g, '')}.epub`);
    if (existsSync(file)) continue;
    const draft = join(folder, `.${process.pid}.partial`);
    await writeFile(draft, epubOf(book));
    await rename(draft, file);
  }
}
