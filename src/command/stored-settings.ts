import type { Config } from '../config/config.js';
import { NO_SETTINGS, SETTINGS_KEY, type StoredSettings } from '../settings/stored-settings.js';
import { readRecord } from '../store/read-store.js';

/** What was set in the browser, for a command that runs beside the server. */
export async function readStoredSettings({ storage }: Config): Promise<StoredSettings> {
  const text = await readRecord(storage, SETTINGS_KEY);
  return text === undefined ? NO_SETTINGS : (JSON.parse(text) as StoredSettings);
}
