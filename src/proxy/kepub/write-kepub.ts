import { withCoverMarked } from './epub-package.js';
import { withKoboSpans } from './kobo-spans.js';
import { type Rewrite, rewriteEpub } from './rewrite-epub.js';
import { wellFormed } from './well-formed.js';

const forKobo: Rewrite = (text) => withKoboSpans(wellFormed(text));

export async function writeKepub(epubPath: string, kepubPath: string): Promise<void> {
  await rewriteEpub(epubPath, kepubPath, ({ documents, opfPath }) =>
    new Map([...documents].map((path) => [path, forKobo])).set(opfPath, (opf) => [
      withCoverMarked(opf),
    ]),
  );
}
