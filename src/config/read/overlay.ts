import type { Findings } from '../config-error.js';
import type { ItemSettings, Layer } from '../settings.js';

/** Variables over the file, and arguments over the feeds of both. */
export function overlaid(
  file: Layer,
  variables: Layer,
  given: readonly ItemSettings[],
  findings: Findings,
): Layer {
  return {
    general: new Map([...file.general, ...variables.general]),
    feeds: given.length > 0 ? given : chooseFeeds(file.feeds, variables.feeds, findings),
    users: variables.users.length > 0 ? variables.users : file.users,
    strayLogins: [...file.strayLogins, ...variables.strayLogins],
  };
}

/** As in the Go project, it is a name that makes a feed of a set of variables. */
function chooseFeeds(
  inFile: readonly ItemSettings[],
  inVariables: readonly ItemSettings[],
  findings: Findings,
): readonly ItemSettings[] {
  const named = inVariables.filter(({ settings }) => settings.has('name'));
  if (named.length === 0 && inFile.length === 0) return inVariables;
  for (const { index, placeOf } of inVariables.filter((feed) => !named.includes(feed))) {
    findings.warnings.push(
      `OPDS_FEED_${index}_* is ignored, because ${placeOf('name')} is not set.`,
    );
  }
  return named.length > 0 ? named : inFile;
}
