import type { Clock } from '../base/clock.js';
import { StartError } from '../base/start-error.js';
import type { Config } from '../config/config.js';
import { reachableOrigin } from '../http/public-url.js';
import { resetCode } from '../settings/owner-codes.js';
import { readStoredSettings } from './stored-settings.js';

/** Returns what to print. The old password works until the address is used. */
export async function resetOwner(config: Config, clock: Clock): Promise<string> {
  const { auth, baseUrl, host = '::', port } = config.server;
  if (auth) {
    throw new StartError(
      "the owner's password is server.auth.password (OPDS_AUTH_PASSWORD). Change it there.",
    );
  }
  const { owner } = await readStoredSettings(config);
  if (!owner)
    throw new StartError(
      'there is no owner yet. The server prints the set-up address when it starts.',
    );
  const root = baseUrl ?? reachableOrigin({ address: host, port });
  return `Choose a new password at this address. It works once, within an hour, while the server runs.\n${root}/setup?code=${resetCode(owner, clock.now())}`;
}
