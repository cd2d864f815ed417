import { findLink, Rel } from '../../opds/links.js';
import type { Feed } from '../../opds/model.js';
import { neighbours, type Page } from '../../pagination/window.js';
import { type Content, html } from '../html.js';
import { figure } from '../wording.js';

export interface Paged extends Pick<Feed, 'links' | 'paging'> {
  readonly entries: readonly unknown[];
}

export interface PagerOptions {
  /** Tells it from another pager on the page. */
  readonly label?: string;
  /** The query parameter that counts the entries before a page. */
  readonly parameter?: string;
}

/** Each page turn is slow on e-ink. With these, any of 1,000 pages is a few taps away. */
const JUMPS = [1, 2, 10, 100];

/** Below a list: the neighbouring pages, and page numbers. */
export function pager(list: Paged, { label = 'Pages', parameter }: PagerOptions = {}): Content {
  if (!hasPages(list)) return undefined;
  return html`<nav class="pager" aria-label="${label}">
    ${steps(list)}<span class="range">${range(list)}</span>${numbers(list, parameter)}
  </nav>`;
}

/** For a list that is no feed. */
export function pagerOf(page: Page<unknown>, href: string): Content {
  const links = neighbours(page).map(([rel, offset]) => ({
    rel,
    href: offset ? withParameter(href, 'offset', offset) : href,
  }));
  return pager({ links, paging: page, entries: page.items });
}

/** Above a list, so that nobody has to scroll through a page in order to leave it. */
export function topPager(list: Paged): Content {
  if (!hasPages(list) || list.entries.length === 0) return undefined;
  const { page, last } = pagesOf(list);
  return html`<nav class="pager top" aria-label="Turn the page">
    ${steps(list)}<span class="range">Page ${figure(page)}${last && ` of ${figure(last)}`}</span>
    ${numbers(list)}
  </nav>`;
}

export function range({ entries, paging: { offset = 0, total } = {} }: Paged): string {
  if (entries.length === 0) return '';
  const shown = `${figure(offset + 1)}–${figure(offset + entries.length)}`;
  return total === undefined ? shown : `${shown} of ${figure(total)}`;
}

function hasPages(list: Paged): boolean {
  return [Rel.previous, Rel.next].some((rel) => findLink(list, rel));
}

function steps(list: Paged): Content {
  const step = (rel: string, side: string, text: string): Content => {
    const link = findLink(list, rel);
    return link && html`<a class="button ${side}" rel="${rel}" href="${link.href}">${text}</a>`;
  };
  return [step(Rel.previous, 'back', '‹ Previous'), step(Rel.next, 'forth', 'Next ›')];
}

/** The last page is unknown while a source has not been read to its end. */
function pagesOf({ paging: { offset = 0, limit = 1, total } = {} }: Paged) {
  return { page: Math.ceil(offset / limit) + 1, last: total && Math.ceil(total / limit), limit };
}

function numbers(list: Paged, parameter = 'offset'): Content {
  const { page, last, limit } = pagesOf(list);
  const first = findLink(list, Rel.first)?.href ?? '';
  const end = last ?? page;
  if (end < 3) return undefined;
  const near = JUMPS.flatMap((jump) => [page - jump, page + jump]);
  const shown = [...new Set([1, page, end, ...near])]
    .filter((number) => number >= 1 && number <= end)
    .sort((a, b) => a - b);
  const items = shown.map((number, at) => {
    const href = number === 1 ? first : withParameter(first, parameter, (number - 1) * limit);
    const gap = number > (shown[at - 1] ?? 0) + 1 && html` class="gap"`;
    const name = { 1: 'First page,', [last ?? 0]: 'Last page,' }[number] ?? 'Page';
    const current = number === page && html` aria-current="page"`;
    return html`<li${gap}><a href="${href}"${current}><span class="unseen">${name} </span>${figure(number)}</a></li>`;
  });
  return html`<ul class="numbers">${items}</ul>`;
}

function withParameter(href: string, name: string, value: number): string {
  const [, path, search, hash] = /^([^?#]*)([^#]*)(.*)$/s.exec(href) ?? [];
  const query = new URLSearchParams(search);
  query.set(name, String(value));
  return `${path}?${query}${hash}`;
}
