import { Readable } from 'node:stream';
import { LRUCache } from 'lru-cache';
import pLimit from 'p-limit';
import type { StreamRequest, UpstreamStream } from '../../upstream.js';
import type { RawPath } from '../disk/raw-path.js';
import { FlawError } from '../flaw.js';
import type { Picture } from '../formats/contents.js';
import type { Address } from '../inventory/addresses.js';
import { MIB } from '../limits.js';
import type { KnownFile } from '../scan/known-file.js';
import type { Workers } from '../work/workers.js';
import { type ImageFile, type Shape, shaped } from './images.js';
import { UnpackedComics } from './unpacked-comics.js';

type Wanted = Extract<Address, { key: string }>;

const THUMBNAIL: Shape = { type: 'image/jpeg', box: { width: 400, height: 600 }, mostBytes: 80e3 };
const COVER: Shape = { type: 'image/jpeg', box: { width: 1200, height: 1800 }, mostBytes: MIB };
/** JPEG allows no more. */
const LONGEST_SIDE = 65_500;
/** Images in the making. Two leave a worker to the scan, and half of Node's threads to the store. */
const AT_ONCE = 2;

/** Makes covers, thumbnails and the pages of comics. */
export class Pictures {
  readonly #root: string;
  readonly #workers: Workers;
  readonly #cacheDir: string | undefined;
  readonly #limit = pLimit(AT_ONCE);
  /** So that an image that took 30 s to fail does so only once. */
  readonly #failed = new LRUCache<string, { file: KnownFile; error: FlawError }>({ max: 1000 });
  #unpacked: UnpackedComics | undefined;

  constructor(root: string, workers: Workers, cacheDir: string | undefined) {
    this.#root = root;
    this.#workers = workers;
    this.#cacheDir = cacheDir;
  }

  /** The reason for each of these files of which an image has failed. */
  failuresAmong(files: ReadonlyMap<RawPath, KnownFile>): Map<RawPath, string> {
    const current = [...this.#failed.values()].filter(({ file }) => files.get(file.path) === file);
    return new Map(current.map(({ file, error }) => [file.path, error.message]));
  }

  /** Nothing if the file has no such image. */
  async send(
    file: KnownFile,
    wanted: Wanted,
    { method, signal }: StreamRequest,
  ): Promise<UpstreamStream | undefined> {
    const page = wanted.kind === 'page' ? wanted.page : undefined;
    if (page === undefined ? !file.cover : page >= (file.pages?.count ?? 0)) return undefined;
    const key = `${file.hash} ${page}`;
    const failed = this.#failed.get(key);
    if (failed) throw failed.error;
    const image = await this.#make(file, page, shapeOf(file, wanted), signal).catch((error) => {
      const lasts = error instanceof FlawError && ['broken', 'oversized'].includes(error.kind);
      if (lasts) this.#failed.set(key, { file, error });
      throw error;
    });
    return image && answer(image, method);
  }

  async #make(
    file: KnownFile,
    page: number | undefined,
    shape: Shape,
    signal: AbortSignal,
  ): Promise<ImageFile | undefined> {
    const target = { root: this.#root, path: file.path, stamp: file.stamp };
    let bytes: Buffer | undefined;
    if (page !== undefined && file.pages?.solid && this.#cacheDir) {
      this.#unpacked ??= new UnpackedComics(this.#cacheDir, this.#workers);
      bytes = await this.#unpacked.page(target, page, signal);
    }
    return this.#limit(async () => {
      signal.throwIfAborted();
      const picture: Picture | undefined = bytes
        ? { bytes }
        : await this.#workers.run('picture', { ...target, page, box: shape.box });
      return picture && shaped(picture, shape);
    });
  }
}

function shapeOf({ pages }: KnownFile, wanted: Wanted): Shape {
  if (wanted.kind !== 'page') return wanted.kind === 'thumbnail' ? THUMBNAIL : COVER;
  const width = Math.min(wanted.width ?? LONGEST_SIDE, LONGEST_SIDE);
  return { type: pages?.type ?? 'image/jpeg', box: { width, height: LONGEST_SIDE } };
}

function answer({ type, bytes }: ImageFile, method: StreamRequest['method']): UpstreamStream {
  const body = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  return {
    status: 200,
    headers: { 'content-type': type, 'content-length': `${body.length}` },
    body: Readable.from(method === 'HEAD' ? [] : [body], { objectMode: false }),
  };
}
