import { escape as percentEncode } from 'node:querystring';
import { z } from 'zod';
import { readFields } from '../base/field-error.js';
import { RequestError } from '../base/request-error.js';
import type { ConvertConfig, SmtpConfig } from '../config/config.js';
import { sender, smtpUrl } from '../config/value-schemas.js';
import type { Settings } from './settings.js';

const SMTP = z.strictObject({
  url: smtpUrl,
  username: z.string().trim().optional(),
  password: z.string().optional(),
  from: sender,
});

const CONVERT = z.strictObject({
  enabled: z.boolean(),
  // A browser that was left signed in must not be a way to run any program.
  command: z
    .string()
    .trim()
    .regex(/^([^\0]*[/\\])?ebook-convert(\.exe)?$/, 'must be the name or path of ebook-convert')
    .optional(),
});

/** All of the mail settings that may be shown again. */
export function withoutLogin({ url, from }: SmtpConfig): SmtpConfig {
  const open = new URL(url);
  [open.username, open.password] = ['', ''];
  return { url: open.href, from };
}

/** Undefined turns mail off. A stored login stays for as long as its server does. */
export function setSmtp(settings: Settings, input: unknown): Promise<void> {
  if (settings.file.smtp) throw setInFile('The mail server');
  const fields = input === undefined ? undefined : readFields(SMTP, input);
  return settings.change((stored) => {
    if (!fields) return { ...stored, smtp: undefined };
    const [url, old] = [new URL(fields.url), URL.parse(stored.smtp?.url ?? '')];
    if (old?.host === url.host && !url.username)
      [url.username, url.password] = [old.username, old.password];
    if (fields.username) url.username = percentEncode(fields.username);
    if (fields.password) url.password = percentEncode(fields.password);
    return { ...stored, smtp: { url: url.href, from: fields.from } };
  });
}

export function readConvert(settings: Settings, input: unknown): ConvertConfig {
  if (settings.file.convert.enabled !== undefined) throw setInFile('Conversion');
  return readFields(CONVERT, input);
}

function setInFile(what: string): RequestError {
  return new RequestError(
    409,
    `${what} is set in the config file or by variables. Change it there.`,
  );
}
