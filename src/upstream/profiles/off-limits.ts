interface OffLimits {
  readonly domain: string;
  readonly reason: string;
}

const GUTENBERG = 'gutenberg.org';

const OFF_LIMITS: readonly OffLimits[] = [
  { domain: GUTENBERG, reason: "Project Gutenberg's terms forbid crawling" },
  { domain: 'archive.org', reason: 'the Internet Archive is too large to crawl' },
  { domain: 'openlibrary.org', reason: 'Open Library is too large to crawl' },
];

/** Why this URL's site is never crawled, if it isn't. */
export function offLimits(url: string): OffLimits | undefined {
  const host = `.${URL.parse(url)?.hostname.replace(/\.$/, '')}`;
  return OFF_LIMITS.find(({ domain }) => host.endsWith(`.${domain}`));
}

/** Whether a page may be fetched before a reader has asked for it. */
export function allowsReadAhead(url: string): boolean {
  return offLimits(url)?.domain !== GUTENBERG;
}
