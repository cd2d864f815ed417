import type { SourceReport } from '../../catalog/status/status-report.js';
import { type Html, html } from '../html.js';
import { type IconName, icon } from './icon.js';

const STATES: Readonly<Record<SourceReport['state'], readonly [IconName, string]>> = {
  pending: ['clock', 'Waiting'],
  crawling: ['refresh', 'Crawling'],
  ok: ['tick', 'Up to date'],
  error: ['warning', 'Failing'],
};

export function stateBadge({ state, reachable }: Pick<SourceReport, 'state' | 'reachable'>): Html {
  if (!reachable) return html`<span class="state state-error">${icon('warning')}Down</span>`;
  const [sign, label] = STATES[state];
  return html`<span class="state state-${state}">${icon(sign)}${label}</span>`;
}

export function isBusy({ state }: Pick<SourceReport, 'state'>): boolean {
  return state === 'pending' || state === 'crawling';
}
