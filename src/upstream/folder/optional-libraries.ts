import { createRequire } from 'node:module';
import { FlawError } from './flaw.js';

/** Each with the consequence of its absence, as the status words it. */
export const OPTIONAL_LIBRARIES = {
  sharp: 'covers and pages keep their full size, and PDFs have no cover',
  '@embedpdf/pdfium': 'PDFs are listed by name',
  'node-unrar-js': 'RAR comics are listed by name, and are not streamed',
} as const;

export type OptionalLibrary = keyof typeof OPTIONAL_LIBRARIES;

const installed = new Map<OptionalLibrary, boolean>();

/** It loads nothing, so a library that is there may still fail to load. */
export function isInstalled(library: OptionalLibrary): boolean {
  if (!installed.has(library)) installed.set(library, resolves(library));
  return installed.get(library) === true;
}

function resolves(library: string): boolean {
  try {
    createRequire(import.meta.url).resolve(library);
    return true;
  } catch {
    return false;
  }
}

export function lacking(library: OptionalLibrary): FlawError {
  return new FlawError('unsupported', `needs the library ${library}`);
}
