import { cutShort, FlawError } from '../../flaw.js';
import { type Bytes, lastBytes } from '../bytes.js';
import type { Contents, Facts } from '../contents.js';
import { factsOf } from '../facts.js';
import { type PdfDocument, withPdf } from './pdfium.js';
import { readXmp } from './xmp.js';

/** What programs write where nobody gave a title: a placeholder, or the name of their own file. */
const NO_TITLE =
  /^(untitled|no title|title|unnamed|document|layout|slide|print|ohne titel|unbenannt|sans titre|sin título|powerpoint presentation)([ -]?(document|\d+))?$|^microsoft (word|powerpoint) - |\.(indd|indb|qx[dp]|docx?|odt|rtf|pdf|dvi|tex|e?ps|pmd|p65|fm|book|cdr|ai|psd|pptx?|xlsx?|txt|html?|djvu|tiff?|jpe?g|png)$|^([a-z]:\\|\/\w+\/|\w+:\/\/)|^[^\p{L}\p{N}]*$/iu;
const NO_AUTHOR =
  /^(anonymous|admin(istrator|istrador|istrateur)?|user|usuario|owner|author|default|root|pc|(windows|microsoft office) user)$|^(\w+:\/\/|www\.)|^\P{L}*$/iu;

export async function readPdf(bytes: Bytes): Promise<Contents> {
  // PDFium would mend a file without its end, and so pass one that is still being copied.
  if (!lastBytes(bytes, 64 * 1024).includes('%%EOF')) throw cutShort();
  return {
    facts: await withPdf(bytes, (document) => describe(document, bytes)),
    cover: { read: (box) => withPdf(bytes, (document) => document.drawFirstPage(box)) },
  };
}

function describe({ info, language, pageCount }: PdfDocument, bytes: Bytes): Facts {
  if (pageCount < 1) throw new FlawError('broken', 'has no pages');
  const xmp = readXmp(bytes);
  const real = (names: readonly (string | undefined)[] = []): string[] =>
    names.map((name) => name?.trim() ?? '').filter((name) => !NO_AUTHOR.test(name));
  const authors = [real(info('Author').split(/;| & |,? and (?!Co\b|Sons?\b)/)), real(xmp.authors)];
  const keywords = info('Keywords');
  return factsOf({
    ...xmp,
    title: [info('Title'), xmp.title?.trim() ?? ''].find((title) => !NO_TITLE.test(title)),
    // The older field often has only the first of them.
    authors: authors.toSorted((a, b) => b.length - a.length)[0],
    // `Lang` is often that of the author's word processor, so it yields.
    languages: xmp.languages?.length ? xmp.languages : [language()],
    subjects: keywords ? keywords.split(/[,;]/) : xmp.subjects,
    description: xmp.description ?? info('Subject'),
    numberOfPages: pageCount,
  });
}
