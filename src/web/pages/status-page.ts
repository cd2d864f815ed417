import { MINUTE } from '../../base/clock.js';
import { plural } from '../../base/plural.js';
import type { SourceReport, StatusReport } from '../../catalog/status/status-report.js';
import type { GapFillerStatus } from '../../enrich/gap-filler.js';
import { may } from '../../users/visitor.js';
import { type Content, type Html, html } from '../html.js';
import { layout, type Site } from '../layout.js';
import { icon } from '../parts/icon.js';
import { diskUse, isFetchingAhead, keepingProgress, WHAT_IS_KEPT } from '../parts/keeping.js';
import { notice } from '../parts/notice.js';
import { settingsPage } from '../parts/settings-page.js';
import { isBusy, stateBadge } from '../parts/source-state.js';
import { figure, fileSize, sentence, timeSpan } from '../wording.js';

export interface StatusView {
  readonly report: StatusReport;
  readonly now: number;
  /** The reader has asked that the page not reload itself. */
  readonly isPaused: boolean;
  /** Tells of a source that was just added. */
  readonly added?: Content;
}

type Fact = readonly [term: string, value: Content];

export function isChanging({ ready, sources }: StatusReport): boolean {
  return !ready || sources.some(isBusy) || sources.some(isFetchingAhead);
}

export function statusPage(site: Site, view: StatusView): Html {
  const { report, now } = view;
  const { books, sources, ready, store, version } = report;
  const failing = sources.filter(({ state, reachable }) => state === 'error' || !reachable).length;
  const outage = 'The database cannot be reached. Check that it is running, and storage.url.';
  return framed(
    site,
    html`<div class="heading">
      ${sources.length > 1 && refreshForm(site, '/status/refresh', 'Refresh all')}
      <h1>Status</h1>
      <p class="muted">${plural(books, 'book')} from ${plural(sources.length, 'source')}${
        failing > 0 && html`, <b>${failing} failing</b>`
      }</p>
      ${view.added}
      ${report.reloadError && notice('warning', html`<b>The last reload was refused, so the config from before it is in force.</b> ${report.reloadError}`)}
      ${!store.available && notice('warning', outage)}
      ${!ready && notice('info', 'The stored library is being loaded.')}
      ${isChanging(report) && reloading(site, view)}
    </div>
    ${sources.map((source) => sourcePanel(site, source, now))}
    ${diskUse(report)}
    ${report.openLibrary && openLibraryPanel(report.openLibrary, now)}
    <p class="muted">opds-aggregator ${version} ·
      <a href="${site.hrefs.feed('/api/status')}">This page as JSON</a> ·
      <a href="${site.hrefs.feed('/metrics')}">Metrics</a></p>`,
  );
}

function framed(site: Site, content: Html): Html {
  return may(site.visitor, 'settings')
    ? settingsPage(site, { title: 'Status', tab: '/status' }, content)
    : layout(site, { title: 'Status', section: '/status' }, content);
}

function reloading({ hrefs }: Site, { isPaused }: StatusView): Html {
  const href = hrefs.feed('/status', { paused: isPaused ? undefined : 'true' });
  return isPaused
    ? html`<p>Updates are paused. <a href="${href}">Resume</a></p>`
    : html`<p>This page updates itself until the work is done. <a href="${href}">Pause</a></p>`;
}

function sourcePanel(site: Site, source: SourceReport, now: number): Html {
  const { slug, name, books, lastSuccess, nextPoll, interval, duration, error, note } = source;
  const label = html`Refresh<span class="unseen"> ${name}</span>`;
  const facts: Fact[] = [
    ['Books', figure(books)],
    ['Last success', lastSuccess ? moment(lastSuccess, now, 'just now') : 'never'],
    ['Next poll', nextPoll && !isBusy(source) ? moment(nextPoll, now, 'shortly') : 'now'],
    ['Polled every', timeSpan(interval)],
    ['Last crawl took', duration !== null && timeSpan(duration)],
    ['Keeps', WHAT_IS_KEPT[source.keeping.level]],
    [
      'Kept',
      source.keeping.bytes > 0 &&
        `${plural(source.kept, 'book')}, ${fileSize(source.keeping.bytes)}`,
    ],
  ];
  return html`<section class="panel source">
    ${refreshForm(site, `/status/refresh/${slug}`, label)}
    <h2><a href="${site.hrefs.feed(`/source/${slug}/`)}" dir="auto">${name}</a></h2>
    ${stateBadge(source)}
    ${figures(facts)}
    ${progress(source)}
    ${source.outage !== null && outageNotice(source.outage, now)}
    ${keepingProgress(source)}
    ${error !== null && notice('warning', html`<b>The last poll failed.</b> ${sentence(error)}`)}
    ${source.missing > 0 && forgetForm(site, source)}
    ${note !== null && notice('info', sentence(note))}
  </section>`;
}

function outageNotice({ since, error }: NonNullable<SourceReport['outage']>, now: number): Html {
  const lead = html`<b>It went down ${moment(since, now, 'just now')}.</b>`;
  return notice('warning', html`${lead} ${sentence(error)} It is being tried again.`);
}

function openLibraryPanel(status: GapFillerStatus, now: number): Html {
  const { found, missed, waiting, error, nextTry } = status;
  const facts: Fact[] = [
    ['Books found', figure(found)],
    ['Not found', figure(missed)],
    ['Waiting', figure(waiting)],
    ['Next try', nextTry !== null && moment(nextTry, now, 'shortly')],
  ];
  return html`<section class="panel source">
    <h2>Open Library</h2>
    ${figures(facts)}
    ${error !== null && notice('warning', html`<b>The last request failed.</b> ${sentence(error)}`)}
  </section>`;
}

function figures(facts: readonly Fact[]): Html {
  const known = facts.flatMap(([term, value]) =>
    value ? html`<div><dt class="label">${term}</dt><dd>${value}</dd></div>` : [],
  );
  return html`<dl class="figures">${known}</dl>`;
}

/** Where a source doesn't say how large it is, the last crawl's count is the only measure. */
function progress({ progress, books }: SourceReport): Content {
  if (!progress) return undefined;
  const { files, total } = progress;
  const whole = files ?? total ?? books;
  const share = progress.books < whole && html` max="${whole}" value="${progress.books}"`;
  const read = total
    ? `${figure(progress.books)} of ${plural(total, 'book')}`
    : plural(progress.books, 'book');
  const done =
    files === undefined
      ? `${read} on ${plural(progress.pages, 'page')}`
      : `${figure(progress.books)} of ${plural(files, 'file')} read`;
  return html`<label class="progress">
    So far ${done}
    <progress${share}></progress>
  </label>`;
}

function moment(date: string, now: number, near: string): Html {
  const ahead = Date.parse(date) - now;
  const span = ahead > 0 ? `in ${timeSpan(ahead)}` : `${timeSpan(-ahead)} ago`;
  return html`<time datetime="${date}" title="${new Date(date).toUTCString()}">${
    Math.abs(ahead) < MINUTE ? near : span
  }</time>`;
}

function forgetForm({ hrefs, visitor }: Site, { slug, missing }: SourceReport): Content {
  if (!may(visitor, 'refresh')) return undefined;
  const action = hrefs.feed(`/status/refresh/${slug}`, { forget: 'missing' });
  return html`<form method="post" action="${action}">
    <button class="button">Forget the ${plural(missing, 'missing book')}</button>
  </form>`;
}

function refreshForm({ hrefs, visitor }: Site, path: string, label: Content): Content {
  if (!may(visitor, 'refresh')) return undefined;
  return html`<form class="action" method="post" action="${hrefs.feed(path)}">
    <button class="button">${icon('refresh')}${label}</button>
  </form>`;
}
