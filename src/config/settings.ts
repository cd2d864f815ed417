import type { Findings } from './config-error.js';
import type { Option, Options, Values } from './options.js';

/** A value as it was written. */
export interface Setting {
  readonly value: unknown;
  /** For messages: `config.yaml: feeds[0].url`, or a variable's name. */
  readonly place: string;
}

/** By option key. */
export type Settings = ReadonlyMap<string, Setting>;

/** Of one feed or user. */
export interface ItemSettings {
  readonly index: number;
  readonly settings: Settings;
  /** Where the option would be set, whether or not it is. */
  readonly placeOf: (key: string) => string;
}

/** What one of the file, the variables and the arguments says. */
export interface Layer {
  readonly general: Settings;
  readonly feeds: readonly ItemSettings[];
  readonly users: readonly ItemSettings[];
  /** The places of ignored settings that look like a login for this server. */
  readonly strayLogins: readonly string[];
}

/** The settings that are valid. The others are added to the findings. */
export function validate<T extends Options>(
  options: T,
  settings: Settings,
  findings: Findings,
): Values<T> {
  const values: Record<string, unknown> = {};
  for (const [key, option] of Object.entries(options)) {
    const setting = settings.get(key);
    if (setting) values[key] = validValue(option, setting, findings);
  }
  return values as Values<T>;
}

function validValue(option: Option, { value, place }: Setting, findings: Findings): unknown {
  const { data, error } = option.schema.safeParse(value);
  if (!error) return data;

  if (option.forgiving && typeof value === 'string' && /^\d+\.\d+$/.test(value)) {
    const whole = String(Number.parseInt(value, 10));
    findings.warnings.push(`${place} is not a whole number, and is read as ${whole}.`);
    return option.schema.parse(whole);
  }
  for (const { path, message } of error.issues) {
    const item = typeof path[0] === 'number' ? `[${path[0]}]` : '';
    findings.problems.push(`${place}${item} ${message}.`);
  }
  return undefined;
}
