import pLimit from 'p-limit';
import { pino } from 'pino';
import type { Clock } from '../base/clock.js';
import { type Config, conversionCommand, type Source } from '../config/config.js';
import { describeConfig } from '../config/describe-config.js';
import { runEbookConvert } from '../delivery/ebook-convert.js';
import { examineFolder } from '../poller/examine/examine-folder.js';
import { counted, examineSource, type Finding } from '../poller/examine/examine-source.js';
import { settingsInForce, sourcesInForce } from '../settings/in-force.js';
import { NO_SETTINGS, type StoredSettings } from '../settings/stored-settings.js';
import { StoreError } from '../store/store.js';
import { createConnector } from '../upstream/connector.js';
import { readStoredSettings } from './stored-settings.js';

const SOURCES_AT_ONCE = 8;

export interface CheckOptions {
  /** Print the config instead of trying its sources. */
  readonly offline: boolean;
  readonly clock: Clock;
  readonly print: (line: string) => void;
}

/** Reports on each source, in the config's order. True if none has a problem. */
export async function check(
  config: Config,
  { offline, clock, print }: CheckOptions,
): Promise<boolean> {
  if (offline) {
    print('# The config is valid. These settings are in force, with secrets masked.');
    for (const line of describeConfig(config).trimEnd().split('\n')) print(line);
    return true;
  }

  const stored = await readStoredSettings(config).catch(withoutStore);
  const sources = sourcesInForce(config, stored);
  const converts = await checkConverter(settingsInForce(config, stored, sources), { clock, print });
  const logger = pino({ enabled: false });
  const connector = createConnector({ clock, logger, contact: config.server.contact });
  const examine = (source: Source): Promise<Finding[]> => {
    if (source.path) return examineFolder(source, clock);
    const upstream = connector.connect(source);
    return examineSource(upstream).finally(() => upstream.close());
  };
  const limit = pLimit(SOURCES_AT_ONCE);
  const examinations = sources.map((source) => ({
    source,
    findings: limit(examine, source),
  }));
  const settled = Promise.allSettled(examinations.map(({ findings }) => findings));

  let failed = 0;
  try {
    for (const { source, findings } of examinations) {
      print(printable(`${source.name} (${source.configKey ?? 'added in the browser'})`));
      for (const { level, topic, text } of await findings) print(lineOf(level, topic, text));
      print('');
      if ((await findings).some(({ level }) => level === 'problem')) failed++;
    }
  } finally {
    await settled;
    await connector.close();
  }
  const all = counted(sources.length, 'source');
  print(
    failed > 0 ? `Found problems in ${failed} of ${all}.` : `Checked ${all} and found no problem.`,
  );
  return failed === 0 && converts;
}

/** True unless conversion is on and its command can't be run. */
async function checkConverter(
  config: Config,
  { clock, print }: Omit<CheckOptions, 'offline'>,
): Promise<boolean> {
  const command = conversionCommand(config);
  if (!command) return true;
  const runs = await runEbookConvert(command, ['--version'], { clock }).then(
    () => true,
    () => false,
  );
  const missing = `${command} can't be run. Install Calibre, or set convert.command to its ebook-convert.`;
  print(
    `Conversion\n${lineOf(runs ? 'ok' : 'problem', 'command', runs ? `${command} runs.` : missing)}\n`,
  );
  return runs;
}

/** The config is checked before the first start, too. */
function withoutStore(error: unknown): StoredSettings {
  if (error instanceof StoreError) return NO_SETTINGS;
  throw error;
}

function lineOf(level: Finding['level'], topic: string, text: string): string {
  return `  ${level.padEnd(8)} ${topic}: ${printable(text)}`;
}

/** A source's title must not steer the terminal. */
function printable(text: string): string {
  return text.replace(/\p{Cc}+/gu, ' ');
}
