import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import type { WrappedPdfiumModule } from '@embedpdf/pdfium';
import { encrypted, FlawError } from '../../flaw.js';
import { lacking } from '../../optional-libraries.js';
import type { Bytes } from '../bytes.js';
import type { Picture, Size } from '../contents.js';

export interface PdfDocument {
  readonly pageCount: number;
  info(key: string): string;
  language(): string;
  drawFirstPage(box: Size): Picture;
}

type Pdfium = WrappedPdfiumModule & { pdfium: { HEAPU8: Uint8Array } };

const NEEDS_PASSWORD = [4, 5];
const LARGEST_FILE = 2 ** 32 - 1;
const LONGEST_TEXT = 64 * 1024;
const BGRA = 4;
const WHITE = 0xffffffff;
/** With annotations, as RGBA, and without a cache of the page's images. */
const RENDER_FLAGS = 0x01 | 0x10 | 0x200;

let loading: Promise<Pdfium> | undefined;

/** PDFium asks for the parts of the file that it needs, so the file's size costs no memory. */
export async function withPdf<T>(bytes: Bytes, use: (document: PdfDocument) => T): Promise<T> {
  if (bytes.size > LARGEST_FILE) throw new FlawError('oversized', 'is a PDF of more than 4 GiB');
  loading ??= load();
  const library = await loading;
  const { pdfium } = library;
  const readBlock = (_: number, position: number, address: number, length: number): number => {
    const block = pdfium.HEAPU8.subarray(address, address + length);
    return Number(bytes.fill(block, position >>> 0) === length);
  };
  const callback = pdfium.addFunction(readBlock, 'iiiii');
  // FPDF_FILEACCESS: the length, the callback, and a parameter for that.
  const access = pdfium.wasmExports.malloc(12);
  for (const [at, value] of [bytes.size, callback, 0].entries()) {
    pdfium.setValue(access + 4 * at, value, 'i32');
  }
  const handle = library.FPDF_LoadCustomDocument(access, '');
  try {
    if (handle) return use(documentOf(library, handle));
    if (NEEDS_PASSWORD.includes(library.FPDF_GetLastError())) throw encrypted();
    throw new FlawError('broken', 'is damaged');
  } finally {
    if (handle) library.FPDF_CloseDocument(handle);
    pdfium.wasmExports.free(access);
    pdfium.removeFunction(callback);
  }
}

async function load(): Promise<Pdfium> {
  try {
    const { init } = await import('@embedpdf/pdfium');
    // Left to itself, it would look for the binary on the web.
    const file = createRequire(import.meta.url).resolve('@embedpdf/pdfium/pdfium.wasm');
    const library = await init({ wasmBinary: await readFile(file) });
    library.PDFiumExt_Init();
    return library as Pdfium;
  } catch {
    throw lacking('@embedpdf/pdfium');
  }
}

function documentOf(library: Pdfium, handle: number): PdfDocument {
  const { pdfium } = library;
  const text = (get: (address: number, length: number) => number): string => {
    const address = pdfium.wasmExports.malloc(LONGEST_TEXT);
    const length = get(address, LONGEST_TEXT);
    const utf16 = pdfium.HEAPU8.slice(address, address + (length > LONGEST_TEXT ? 0 : length));
    pdfium.wasmExports.free(address);
    return Buffer.from(utf16).toString('utf16le').replaceAll('\0', '').trim();
  };
  return {
    pageCount: library.FPDF_GetPageCount(handle),
    info: (key) => text((...buffer) => library.FPDF_GetMetaText(handle, key, ...buffer)),
    language: () => text((...buffer) => library.EPDFCatalog_GetLanguage(handle, ...buffer)),
    drawFirstPage(box) {
      const page = library.FPDF_LoadPage(handle, 0);
      if (!page) throw new FlawError('broken', 'has no readable first page');
      const picture = draw(library, page, box);
      library.FPDF_ClosePage(page);
      return picture;
    },
  };
}

function draw(library: Pdfium, page: number, box: Size): Picture {
  const { pdfium } = library;
  const [across, down] = [library.FPDF_GetPageWidthF(page), library.FPDF_GetPageHeightF(page)];
  const scale = Math.min(box.width / across, box.height / down);
  const [width, height] = [Math.round(across * scale) || 1, Math.round(down * scale) || 1];
  const address = pdfium.wasmExports.malloc(4 * width * height);
  const bitmap = library.FPDFBitmap_CreateEx(width, height, BGRA, address, 4 * width);
  library.FPDFBitmap_FillRect(bitmap, 0, 0, width, height, WHITE);
  library.FPDF_RenderPageBitmap(bitmap, page, 0, 0, width, height, 0, RENDER_FLAGS);
  const bytes = pdfium.HEAPU8.slice(address, address + 4 * width * height);
  library.FPDFBitmap_Destroy(bitmap);
  pdfium.wasmExports.free(address);
  return { bytes, raw: { width, height } };
}
