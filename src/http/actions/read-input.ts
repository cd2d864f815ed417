import { promisify } from 'node:util';
import express, { type Request, type Response } from 'express';
import { RequestError } from '../../base/request-error.js';

export type Input = Readonly<Record<string, unknown>>;

const LARGEST_KIB = 64;

/** Any type is read, because `curl -d` calls JSON a form. */
const readRaw = promisify(express.raw({ type: () => true, limit: LARGEST_KIB * 1024 }));

async function readText(request: Request, response: Response): Promise<string> {
  await readRaw(request, response).catch((error: { status?: number }) => {
    if (error.status !== 413) throw error;
    throw new RequestError(413, `The body may be ${LARGEST_KIB} KiB at most.`);
  });
  // The decoder drops a byte order mark.
  return new TextDecoder().decode(request.body as Buffer | undefined);
}

/** An empty body is an empty object. */
export async function readJsonInput(request: Request, response: Response): Promise<Input> {
  const text = (await readText(request, response)).trim() || '{}';
  try {
    if (text.startsWith('{')) return JSON.parse(text) as Input;
  } catch {
    // Its message would quote the body, which may hold a password.
  }
  throw new RequestError(400, 'The body is not a JSON object.');
}

/** Fields whose name ends in `[]` make a list, without the empty ones. */
export async function readFormInput(request: Request, response: Response): Promise<Input> {
  const fields = new URLSearchParams(await readText(request, response));
  const values = new Map<string, string | string[]>();
  for (const [field, value] of fields) {
    if (!field.endsWith('[]')) {
      values.set(field, value);
      continue;
    }
    const known = values.get(field.slice(0, -2));
    const list = Array.isArray(known) ? known : [];
    if (value) list.push(value);
    values.set(field.slice(0, -2), list);
  }
  return Object.fromEntries(values);
}
