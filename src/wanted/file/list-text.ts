import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { decodeText } from '../../opds/parse/decode-text.js';
import { ReadingListError } from '../reading-list-error.js';
import { guessCodePage } from './code-page.js';

/** The first bytes of .xlsx, .ods and .xls files, and of gzipped ones. */
const WORKBOOK = /^(?:504b0304|d0cf11e0|1f8b)/;
const FORM = /^--([^\r\n]{1,70})\r\ncontent-(?:disposition|type):/i;
const OTHER_DOCUMENT = /^\s*(?:<[!?a-z]|\[?\s*\{|%PDF)/i;

/** The text of an upload, however it was sent and saved, with `\n` for line ends. */
export async function listText(upload: Buffer): Promise<string> {
  const bytes = await withoutForm(upload);
  if (WORKBOOK.test(bytes.toString('hex', 0, 4))) {
    throw new ReadingListError('The file is a workbook or an archive. Save the list as CSV.');
  }
  const text = await decoded(bytes);
  if (OTHER_DOCUMENT.test(text.slice(0, 100))) {
    throw new ReadingListError(
      'The file is JSON, a web page or a document. Export the list as CSV.',
    );
  }
  return text.replace(/\r\n?/g, '\n');
}

/** `curl -F` wraps the file in a form. */
async function withoutForm(body: Buffer): Promise<Buffer> {
  const boundary = FORM.exec(body.toString('latin1', 0, 100))?.[1];
  if (!boundary) return body;
  const headers = { 'content-type': `multipart/form-data; boundary="${boundary}"` };
  const form = await Promise.resolve()
    .then(() => new Response(body, { headers }).formData())
    .catch(() => undefined);
  const values = [...(form?.values() ?? [])];
  const files = values.filter((value) => value instanceof Blob);
  const [only, ...others] = files.length > 0 ? files : values;
  if (only === undefined || others.length > 0) {
    throw new ReadingListError('The form must be whole, and hold exactly one file.');
  }
  return typeof only === 'string' ? Buffer.from(only) : Buffer.from(await only.arrayBuffer());
}

async function decoded(bytes: Buffer): Promise<string> {
  const text = decodeText(bytes);
  if (isUtf8(bytes) || text !== iconv.decode(bytes, 'windows-1252')) return text;
  const codePage = await guessCodePage(bytes);
  if (codePage) return iconv.decode(bytes, codePage);
  throw new ReadingListError('The file’s encoding could not be told. Save it as CSV in UTF-8.');
}
