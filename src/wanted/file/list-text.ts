import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { decodeText } from '../../opds/parse/decode-text.js';
import { ReadingListError } from '../reading-list-error.js';
import { guessCodePage } from './code-page.js';
import { binaryKindOf, documentKindOf } from './other-kinds.js';

const FORM = /^--([^\r\n]{1,70})\r\ncontent-(?:disposition|type):/i;

/** The text of an upload, however it was sent and saved, with `\n` for line ends. */
export async function listText(upload: Buffer): Promise<string> {
  const bytes = await withoutForm(upload);
  refuse(binaryKindOf(bytes));
  const text = await decoded(bytes);
  refuse(documentKindOf(text));
  return text.replace(/\r\n?/g, '\n');
}

function refuse(kind: string | undefined): void {
  if (kind) throw new ReadingListError(`The file is ${kind}. Save the list as CSV.`);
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
