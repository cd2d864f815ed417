import { type Clock, SECOND, within } from '../base/clock.js';
import { FieldError } from '../base/field-error.js';
import type { Source } from '../config/config.js';
import { examineFolder } from '../poller/examine/examine-folder.js';
import { examineSource, type Finding } from '../poller/examine/examine-source.js';
import type { Connector } from '../upstream/connector.js';

export interface TrialParts {
  readonly clock: Clock;
  readonly connector: Connector;
}

/** Someone is waiting for the page. */
const PATIENCE = { server: 20 * SECOND, folder: 3 * SECOND };

/** The trial that `check` makes. */
export async function trySource(
  source: Source,
  { clock, connector }: TrialParts,
): Promise<Finding[]> {
  if (source.path) return examineFolder(source, clock, PATIENCE.folder);
  const upstream = connector.connect(source);
  const givenUp = new AbortController();
  try {
    const findings = await within(clock, PATIENCE.server, examineSource(upstream, givenUp.signal));
    if (typeof findings !== 'symbol') return findings;
    const text = `the server gave no answer in ${PATIENCE.server / SECOND} s. Check that it is running.`;
    return [{ level: 'problem', topic: 'catalog', text }];
  } finally {
    givenUp.abort();
    await upstream.close();
  }
}

/** A source that can't be searched can still be browsed. */
export function isFatal({ level, topic }: Finding): boolean {
  return level === 'problem' && topic !== 'search';
}

/** `failures` are those of each scheme that was tried. One that asks for a login is the right one. */
export function refusalOf(failures: readonly Finding[], field: 'url' | 'path'): FieldError {
  const atLogin = failures.find(({ fault }) => fault === 'login');
  const { text } = atLogin ?? failures[0] ?? {};
  return new FieldError({ [atLogin ? 'auth.username' : field]: `did not work: ${text}` }, 422);
}
