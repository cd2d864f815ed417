import { wholeNumber } from '../../../opds/values/field-values.js';

/** What a URL below a folder's made-up origin stands for. Links saved in readers hold these. */
export type Address =
  | { readonly kind: 'folder'; readonly id?: string; readonly page: number }
  | { readonly kind: 'newest'; readonly from?: string }
  | { readonly kind: 'file' | 'cover' | 'thumbnail'; readonly key: string }
  | { readonly kind: 'page'; readonly key: string; readonly page: number; readonly width?: number };

/** `origin` ends in a slash, as a source's `url` does. */
export function urlsBelow(origin: string) {
  return {
    folder: (id: string | undefined, page = 0): string =>
      `${origin}${id ? `folder/${id}` : ''}${page ? `?page=${page}` : ''}`,
    newest: (from?: string): string => `${origin}newest${from ? `/${from}` : ''}`,
    file: (key: string): string => `${origin}file/${key}`,
    cover: (key: string): string => `${origin}cover/${key}`,
    thumbnail: (key: string): string => `${origin}thumbnail/${key}`,
    pages: (key: string): string => `${origin}page/${key}?page={pageNumber}&width={maxWidth}`,
  };
}

export type Urls = ReturnType<typeof urlsBelow>;

export function addressOf(origin: string, url: string): Address | undefined {
  if (!url.startsWith(origin)) return undefined;
  const { pathname, searchParams } = new URL(url);
  const [, kind, key, ...rest] = pathname.split('/');
  const page = wholeNumber(searchParams.get('page') ?? 0);
  if (page === undefined || rest.length > 0) return undefined;
  if (kind === '' || kind === 'folder') return { kind: 'folder', id: key, page };
  if (kind === 'newest') return { kind, from: key };
  if (!key) return undefined;
  if (kind === 'page') return { kind, key, page, width: wholeNumber(searchParams.get('width'), 1) };
  return kind === 'file' || kind === 'cover' || kind === 'thumbnail' ? { kind, key } : undefined;
}
