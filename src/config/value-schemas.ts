// Every scalar arrives as the text that was written, from the file as from a variable. No message
// repeats that text, since a slip of the indentation can put a password anywhere.

import ipaddr from 'ipaddr.js';
import proxyAddress from 'proxy-addr';
import { z } from 'zod';
import { KEEP_LEVELS } from './config.js';
import { parseDuration } from './duration.js';
import { parseHttpUrl } from './origin.js';
import { parseSize } from './size.js';

const SERVICE_PORTS: Readonly<Record<string, string>> = {
  http: '80',
  https: '443',
  'http-alt': '8080',
  '': '0',
};
const PROXY_RANGES = ['loopback', 'linklocal', 'uniquelocal'];
const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
/** The client sets these itself. */
const MANAGED_HEADER =
  /^(connection|keep-alive|upgrade|expect|transfer-encoding|content-length|accept-encoding|range)$/;

export const verbatim = z.string(
  'must be a single value; put it in quotes if it has [ ] { } or a colon',
);
export const text = verbatim.trim();

function parsed<T>(parse: (text: string) => T | undefined, message: string): z.ZodType<T> {
  return text.transform((written, context) => {
    const value = parse(written);
    if (value === undefined) context.addIssue(message);
    return value ?? z.NEVER;
  });
}

/** A YAML list, or text with commas or spaces between the items. */
export const list = z.union(
  [z.array(text), text.transform((items) => items.split(/[\s,]+/).filter(Boolean))],
  'must be a list of single values',
);

/** A YAML list, or text with commas between the items, since a folder's name may have spaces. */
export const folders = z
  .union(
    [z.array(text), text.transform((items) => items.split(/\s*,\s*/))],
    'must be a list of folders',
  )
  .transform((paths) => paths.filter(Boolean));

function parseInteger(written: string): number | undefined {
  // `1.000` is a thousand to half of the world.
  if (!/^[+-]?(\d[\d_]*(\.0{1,2})?|\d+(\.\d+)?e\+?\d+|0[xob][\da-f_]+)$/i.test(written))
    return undefined;
  const value = Number(written.replaceAll('_', ''));
  return Number.isSafeInteger(value) ? value : undefined;
}

/** Below zero means zero, as in the Go project. */
function parseCount(written: string): number | undefined {
  const value = parseInteger(written);
  return value === undefined ? undefined : Math.max(0, value);
}

export const count = parsed(parseCount, 'must be a whole number, such as 50');

export const positiveCount = parsed(
  (written) => parseCount(written) || undefined,
  'must be a whole number above 0, such as 50000',
);

export const depth = parsed<number | 'auto'>(
  (written) => (written.toLowerCase() === 'auto' ? 'auto' : parseCount(written)),
  'must be auto or a whole number',
);

export const duration = parsed(
  (written) => parseDuration(written) || undefined,
  'must be a duration above zero in h, m, s or ms, such as 90s, 1h30m or 24h',
);

export const durationOrZero = parsed(
  (written) => (written === '0' ? 0 : parseDuration(written)),
  'must be a duration in h, m, s or ms, such as 30s or 5m, or 0 for never',
);

export const size = parsed(parseSize, 'must be a size in MB, GB or TB, such as 500MB or 1.5GB');

export const keepLevel = parsed(
  (written) => KEEP_LEVELS.find((level) => level === written.toLowerCase()),
  'must be none, used, covers or all',
);

export const listenAddress = parsed((written): { host?: string; port: number } | undefined => {
  const match = /^(?:(?:\[([^\]]+)\]|([\w.-]*)):)?([\w-]*)$/.exec(written);
  const [, ipv6, name, service = ''] = match ?? [];
  const port = SERVICE_PORTS[service] ?? service;
  if (!match || !/^\d+$/.test(port) || Number(port) > 65535) return undefined;
  if (ipv6 && !ipaddr.IPv6.isValid(ipv6)) return undefined;
  const host = ipv6 ?? name;
  return { ...(host && { host }), port: Number(port) };
}, 'must be host:port or :port, such as :8080');

/** `http://me:12#34@host` is valid, but as the host `me`, with half the password as its port. */
const BROKEN_LOGIN = /^\w+:\/\/[\w-]+:\d*[#?][^=]*@/;

export const httpUrl = parsed((written) => {
  const isSound = /^https?:\/\//i.test(written) && !BROKEN_LOGIN.test(written);
  return isSound ? parseHttpUrl(written)?.href : undefined;
}, 'must be a URL that starts with http:// or https://; percent-encode any / ? # in its login');

export const baseUrl = httpUrl
  .refine((url) => !/[?#]|^\w+:\/\/[^/]*@/.test(url), 'must have no login, query or fragment')
  .transform((url) => url.replace(/\/+$/, ''));

export const postgresUrl = text.regex(/^postgres(ql)?:\/\//i, 'must start with postgres://');

export const smtpUrl = parsed((written) => {
  const url = URL.parse(written);
  const isSound = url?.hostname && /^smtps?:$/.test(url.protocol) && !BROKEN_LOGIN.test(written);
  return isSound && url.pathname.length <= 1 ? url.href : undefined;
}, 'must start with smtp:// or smtps://; percent-encode any @ / ? # in its login');

export const sender = text
  .max(300)
  .regex(
    /^(?:[^\s<>@,;]+@[^\s<>@,;]+|[^<>@\p{Cc}]*<[^\s<>@,;]+@[^\s<>@,;]+>)$/u,
    'must be one e-mail address, such as books@example.org',
  );

export const tokens = list.pipe(
  z.array(
    z
      .string()
      .min(12, 'must have 12 characters or more')
      .regex(/^[\w.~!$&'()*+=:;@-]*$/, 'must fit into a URL: use letters, digits and - _ . ~'),
  ),
);

export const flag = text.transform((written) => /^(true|yes|on|1)$/i.test(written));

export const strictFlag = text
  .regex(/^(true|yes|on|1|false|no|off|0)$/i, 'must be true or false')
  .pipe(flag);

export const userName = text
  .regex(/^[^:\p{Cc}]+$/u, "must have no colon or line break, which a Basic login can't carry")
  .transform((name) => name.normalize('NFC'));

export const trustProxy = list
  .transform((items): boolean | number | string | undefined => {
    const written = items.join(',').toLowerCase();
    if (/^(true|yes|on)$/.test(written)) return true;
    if (/^(false|no|off|0|)$/.test(written)) return false;
    if (/^\d+$/.test(written)) return Number(written);
    return written.split(',').every(isProxyRange) ? written : undefined;
  })
  .refine(
    (value) => value !== undefined,
    `must be true, false, a number of proxies, or a list of addresses, subnets and ${PROXY_RANGES.join(', ')}`,
  );

/** Express's own parser decides, since ours would accept what then stops the start. */
function isProxyRange(item: string): boolean {
  try {
    proxyAddress.compile(item);
    return true;
  } catch {
    return false;
  }
}

export const headerName = text.regex(HEADER_NAME, 'must be the name of a header').toLowerCase();

export const headers = z
  .record(
    z.string(),
    text.regex(/^[\t -~]*$/, 'must have values of printable ASCII on one line'),
    'must be a map of header names to values',
  )
  .transform((map) =>
    Object.entries(map).map(([name, value]) => [name.toLowerCase(), value] as const),
  )
  .refine(
    (pairs) => pairs.every(([name]) => HEADER_NAME.test(name)),
    'has a name that is not a header name',
  )
  .refine(
    (pairs) => !pairs.some(([name]) => MANAGED_HEADER.test(name)),
    'must not set a header that steers the transfer, such as Connection or Accept-Encoding',
  )
  .transform((pairs) => Object.fromEntries(pairs));
