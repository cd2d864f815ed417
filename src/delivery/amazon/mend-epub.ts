import { posix } from 'node:path';
import { type EpubContents, type Rewrite, rewriteEpub } from '../../proxy/kepub/rewrite-epub.js';
import { hiddenLength, hidingSelectors, MOST_HIDDEN, withoutDisplayNone } from './hidden-text.js';
import { attribute, mendNcx, mendPackage } from './mend-package.js';

type Mend = (text: string) => string;

export interface MendedBook {
  readonly id: string;
  readonly language: string;
}

/** Writes a copy without what Amazon is known to reject. False, and no copy, if there is none of it. */
export function mendEpub(epubPath: string, copyPath: string, book: MendedBook): Promise<boolean> {
  return rewriteEpub(epubPath, copyPath, async (contents) => {
    const rewrites = new Map<string, Rewrite>();
    for (const [path, mend] of await mendsFor(contents, book)) {
      const text = await contents.textAt(path);
      if (mend(text) !== text) rewrites.set(path, (decoded) => [mend(decoded)]);
    }
    return rewrites;
  });
}

async function mendsFor(contents: EpubContents, book: MendedBook): Promise<Map<string, Mend>> {
  const { paths, documents, opfPath, textAt } = contents;
  const styles = paths.filter((path) => path.endsWith('.css'));
  const selectors = new Set<string>();
  for (const path of styles)
    for (const one of hidingSelectors(await textAt(path))) selectors.add(one);

  let hidden = 0;
  const bodyLinks = new Set<string>();
  for (const path of documents) {
    const text = await textAt(path);
    hidden += hiddenLength(text, selectors);
    const bodyId = attribute(/<body\b[^<>]*>/.exec(text)?.[0] ?? '', 'id');
    if (bodyId) bodyLinks.add(`${posix.basename(path)}#${bodyId}`);
  }

  const unhidden: Mend = hidden > MOST_HIDDEN ? withoutDisplayNone : String;
  // A link to a body's id counts as broken, while one to its document leads to the same place.
  const relinked: Mend = (text) =>
    text.replace(/(["'/])([^"'/<>#]+)#[^"'<>#]+(?=["'])/g, (link, start, file) =>
      bodyLinks.has(link.slice(1)) ? start + file : link,
    );
  const mends = new Map<string, Mend>([[opfPath, (opf) => relinked(mendPackage(opf, book))]]);
  for (const path of styles) mends.set(path, unhidden);
  for (const path of paths.filter((one) => one.endsWith('.ncx')))
    mends.set(path, (ncx) => relinked(mendNcx(ncx)));
  for (const path of documents)
    mends.set(path, (text) => declared(relinked(mendTags(text, unhidden))));
  return mends;
}

function mendTags(document: string, unhidden: Mend): string {
  return document.replace(/<[a-z][^<>]*>/gi, (tag) => {
    const isEmptyImage = /^<img\b.*\/>$/is.test(tag) && !attribute(tag, 'src');
    return isEmptyImage
      ? ''
      : unhidden(tag).replace(/\sdata-AmznRemoved[\w-]*=("[^"]*"|'[^']*')/gi, '');
  });
}

/** Without a declaration, Amazon reads the text as Latin-1. */
function declared(document: string): string {
  const [declaration = ''] = /^\uFEFF?\s*<\?xml[^<>]*\?>/.exec(document) ?? [];
  if (declaration.includes('encoding') || !/\P{ASCII}/u.test(document)) return document;
  return `<?xml version="1.0" encoding="UTF-8"?>${document.slice(declaration.length).replace(/^\uFEFF/, '')}`;
}
