import { promisify } from 'node:util';
import express, { type Response as Reply, type Request } from 'express';
import { RequestError } from '../../base/request-error.js';

const LARGEST_MIB = 16;
const LARGEST_FILE = LARGEST_MIB * 2 ** 20;
/** Room for the boundaries and headers that a form puts around its file. */
const ENVELOPE = 4096;

/** Any type is read as it is, because `curl --data-binary` calls every file a form. */
const readRaw = promisify(express.raw({ type: () => true, limit: LARGEST_FILE + ENVELOPE }));

/** The request's body, or with `field` that file of its form. `what` begins a refusal. */
export async function readUpload(
  request: Request,
  reply: Reply,
  { what, field }: { readonly what: string; readonly field?: string },
): Promise<Buffer> {
  const tooLarge = new RequestError(413, `${what} may be ${LARGEST_MIB} MiB at most.`);
  await readRaw(request, reply).catch((error: { status?: number }) => {
    throw error.status === 413 ? tooLarge : error;
  });
  const file = field ? await fileIn(request, field) : (request.body as Buffer | undefined);
  if (file && file.length > LARGEST_FILE) throw tooLarge;
  return file ?? Buffer.alloc(0);
}

async function fileIn(request: Request, field: string): Promise<Buffer> {
  const headers = { 'content-type': request.get('content-type') ?? '' };
  const form = await new Response(request.body, { headers }).formData().catch(() => undefined);
  const file = form?.get(field);
  if (!(file instanceof Blob)) throw new RequestError(400, 'Choose a file to import.');
  return Buffer.from(await file.arrayBuffer());
}
