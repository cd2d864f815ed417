import type { Source } from '../../config/config.js';
import { settingName } from '../../config/setting-name.js';
import { maskUrl } from '../../config/url-secrets.js';
import { findLink, folderLink, isBook, Rel } from '../../opds/links.js';
import type { Feed } from '../../opds/model.js';
import { findSearchForm } from '../../upstream/find-search.js';
import { NOT_MODIFIED, type Upstream } from '../../upstream/upstream.js';
import { asFailure, UpstreamError, type UpstreamFault } from '../../upstream/upstream-error.js';
import { type CrawlPlan, crawlPlan } from '../crawl-plan.js';
import { type CrawlPreview, previewCrawl, type Read } from './preview-crawl.js';

export interface Finding {
  /** A `note` is worth knowing but may be as intended. */
  readonly level: 'ok' | 'note' | 'problem';
  readonly topic: 'catalog' | 'index' | 'search';
  readonly text: string;
  /** The catalog's own title, or the fault that kept it from being read. */
  readonly title?: string;
  readonly fault?: UpstreamFault;
}

/** Tries a source as the server would use it, with a handful of requests. */
export async function examineSource(
  upstream: Upstream,
  signal = new AbortController().signal,
): Promise<Finding[]> {
  const { source } = upstream;
  const read: Read = async (url) => {
    const fetched = await upstream.feed(url, { signal }).catch(asFailure);
    if (fetched === NOT_MODIFIED) throw new Error('An unconditional request was answered with 304');
    return fetched instanceof UpstreamError ? fetched : fetched.feed;
  };
  const root = await read(source.url);
  if (root instanceof UpstreamError) return [unreadable(root, source)];

  const plan = crawlPlan(source, root, await upstream.isPrivate?.());
  const preview = await previewCrawl(plan, root, read);
  const indexesNothing = !preview.page && !preview.unfinished;
  const search = await searchFinding(upstream, root, indexesNothing, read, signal);
  return [catalogFinding(root), indexFinding(plan, preview, root), search];
}

/** A catalog that a web page advertises at another origin isn't followed, as the login would go there. */
function unreadable(error: UpstreamError, source: Source): Finding {
  const catalog = error.details.advertised;
  const text = catalog
    ? `${error.reason}. That site has a catalog, so set ${settingName(source, 'url')} to ${maskUrl(catalog)}`
    : error.message;
  return { level: 'problem', topic: 'catalog', text, fault: error.fault };
}

function catalogFinding({ title, entries }: Feed): Finding {
  const folders = counted(entries.filter(folderLink).length, 'folder');
  const books = counted(entries.filter(isBook).length, 'book');
  const name = title ? `"${title}"` : 'untitled';
  return {
    level: 'ok',
    topic: 'catalog',
    title,
    text: `${name}, with ${folders} and ${books} on its first page.`,
  };
}

function indexFinding(
  plan: CrawlPlan,
  { page, unfinished, failure }: CrawlPreview,
  root: Feed,
): Finding {
  const found = (level: Finding['level'], text: string): Finding => ({
    level,
    topic: 'index',
    text,
  });
  if (plan.barred) return found('note', plan.note);
  if (failure && !page)
    return found('problem', `a crawl would fail below the root: ${failure.message}`);
  const hasFolders = root.entries.some(folderLink);
  if (page) {
    const text = `a crawl reads ${route(plan)}, ${sizeOf(page)}.`;
    return plan.depth === 0 && hasFolders
      ? found('note', `${text} But ${plan.note}`)
      : found('ok', text);
  }
  if (unfinished)
    return found('note', `a crawl reads ${route(plan)}, but its first pages have no books.`);
  const why =
    typeof plan.depth === 'number' && hasFolders
      ? plan.note
      : 'the catalog lists no books. Check what its account may see.';
  return found('note', `nothing would be indexed: ${why}`);
}

function route({ depth, profile }: CrawlPlan): string {
  if (depth === 'listings') return `all its books (it is ${profile?.name})`;
  if (depth === 'whole') return 'all its folders (it is on a private address)';
  return depth === 0 ? 'the root' : `${counted(depth, 'level')} of folders`;
}

function sizeOf(page: Feed): string {
  const total = page.paging?.total;
  if (total) return `starting with a list of ${counted(total, 'book')}`;
  const books = counted(page.entries.filter(isBook).length, 'book');
  return `starting with a list of ${findLink(page, Rel.next) ? `more than ${books}` : books}`;
}

async function searchFinding(
  upstream: Upstream,
  root: Feed,
  indexesNothing: boolean,
  read: Read,
  signal: AbortSignal,
): Promise<Finding> {
  const lacking = (why: string): Finding => ({
    level: indexesNothing ? 'problem' : 'note',
    topic: 'search',
    text: indexesNothing
      ? `${why} With nothing indexed either, no search finds its books.`
      : `${why} Only the books that a crawl indexes can be found.`,
  });
  const form = await findSearchForm(upstream, root, signal).catch(asFailure);
  if (!form) return lacking('the catalog offers no search.');
  if (form instanceof UpstreamError)
    return lacking(`its search description failed: ${form.message}`);

  const hits = await read(form.urlFor('library'));
  // Calibre answers 404 when nothing matches.
  if (hits instanceof UpstreamError && hits.details.status !== 404) {
    return lacking(`a trial search failed: ${hits.message}`);
  }
  return { level: 'ok', topic: 'search', text: `by ${form.kind}.` };
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}
