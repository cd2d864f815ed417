import type { z } from 'zod';
import * as schemas from './value-schemas.js';

export interface Option {
  readonly schema: z.ZodType;
  /** For an option of a list's item, the part after `OPDS_FEED_N_` or the like. */
  readonly variable?: string;
  /** Its variable also has a `_FILE` form. */
  readonly secret?: boolean;
  /** The Go project ran on despite a bad number here, so that is a warning and not an error. */
  readonly forgiving?: boolean;
  /** It keeps books from a reader, so a slip that would leave it unset is an error. */
  readonly restricts?: boolean;
}

/** By their keys in the file. */
export type Options = Readonly<Record<string, Option>>;

export type Values<T extends Options> = { readonly [Key in keyof T]?: z.output<T[Key]['schema']> };

export const GENERAL_OPTIONS = {
  'server.addr': { variable: 'OPDS_SERVER_ADDR', schema: schemas.listenAddress },
  'server.title': { variable: 'OPDS_SERVER_TITLE', schema: schemas.text },
  'server.auth.username': {
    variable: 'OPDS_AUTH_USERNAME',
    schema: schemas.verbatim,
    secret: true,
  },
  'server.auth.password': {
    variable: 'OPDS_AUTH_PASSWORD',
    schema: schemas.verbatim,
    secret: true,
  },
  'server.default_max_entries': {
    variable: 'OPDS_SERVER_DEFAULT_MAX_ENTRIES',
    schema: schemas.count,
    forgiving: true,
  },
  'server.tokens': { variable: 'OPDS_SERVER_TOKENS', schema: schemas.tokens, secret: true },
  'server.base_url': { variable: 'OPDS_SERVER_BASE_URL', schema: schemas.baseUrl },
  'server.trust_proxy': { variable: 'OPDS_SERVER_TRUST_PROXY', schema: schemas.trustProxy },
  'server.auth_header': { variable: 'OPDS_SERVER_AUTH_HEADER', schema: schemas.headerName },
  'server.folder_roots': { variable: 'OPDS_SERVER_FOLDER_ROOTS', schema: schemas.folders },
  'server.secret': { variable: 'OPDS_SERVER_SECRET', schema: schemas.verbatim, secret: true },
  'server.contact': { variable: 'OPDS_SERVER_CONTACT', schema: schemas.text },
  'polling.interval': { variable: 'OPDS_POLLING_INTERVAL', schema: schemas.duration },
  'polling.check_new': { variable: 'OPDS_POLLING_CHECK_NEW', schema: schemas.durationOrZero },
  'search.timeout': { variable: 'OPDS_SEARCH_TIMEOUT', schema: schemas.duration },
  'storage.dir': { variable: 'OPDS_DATA_DIR', schema: schemas.text },
  'storage.url': { variable: 'OPDS_STORAGE_URL', schema: schemas.postgresUrl, secret: true },
  'storage.keep_dir': { variable: 'OPDS_STORAGE_KEEP_DIR', schema: schemas.text },
  'storage.keep_limit': { variable: 'OPDS_STORAGE_KEEP_LIMIT', schema: schemas.size },
  'wanted.webhook': { variable: 'OPDS_WANTED_WEBHOOK', schema: schemas.httpUrl, secret: true },
  'open_library.enabled': { variable: 'OPDS_OPEN_LIBRARY_ENABLED', schema: schemas.strictFlag },
  'open_library.url': { variable: 'OPDS_OPEN_LIBRARY_URL', schema: schemas.baseUrl },
  'open_library.covers_url': { variable: 'OPDS_OPEN_LIBRARY_COVERS_URL', schema: schemas.baseUrl },
  'smtp.url': { variable: 'OPDS_SMTP_URL', schema: schemas.smtpUrl, secret: true },
  'smtp.from': { variable: 'OPDS_SMTP_FROM', schema: schemas.sender },
  'convert.enabled': { variable: 'OPDS_CONVERT_ENABLED', schema: schemas.strictFlag },
  'convert.command': { variable: 'OPDS_CONVERT_COMMAND', schema: schemas.text },
  debug: { variable: 'OPDS_DEBUG', schema: schemas.flag },
} as const satisfies Options;

export const FEED_OPTIONS = {
  name: { variable: 'NAME', schema: schemas.verbatim },
  url: { variable: 'URL', schema: schemas.httpUrl, secret: true },
  path: { variable: 'PATH', schema: schemas.text.min(1, 'must name a folder') },
  'auth.username': { variable: 'AUTH_USERNAME', schema: schemas.verbatim, secret: true },
  'auth.password': { variable: 'AUTH_PASSWORD', schema: schemas.verbatim, secret: true },
  headers: { schema: schemas.headers },
  poll_depth: { variable: 'POLL_DEPTH', schema: schemas.depth, forgiving: true },
  max_entries: { variable: 'MAX_ENTRIES', schema: schemas.count, forgiving: true },
  max_paginate: { variable: 'MAX_PAGINATE', schema: schemas.count, forgiving: true },
  interval: { variable: 'INTERVAL', schema: schemas.duration },
  max_books: { variable: 'MAX_BOOKS', schema: schemas.positiveCount },
  exclude: { variable: 'EXCLUDE', schema: schemas.text, restricts: true },
  keep: { variable: 'KEEP', schema: schemas.keepLevel },
} as const satisfies Options;

export const USER_OPTIONS = {
  name: { variable: 'NAME', schema: schemas.userName },
  password: { variable: 'PASSWORD', schema: schemas.verbatim, secret: true },
  tokens: { variable: 'TOKENS', schema: schemas.tokens, secret: true },
  sources: { variable: 'SOURCES', schema: schemas.list, restricts: true },
  hide: { variable: 'HIDE', schema: schemas.text, restricts: true },
} as const satisfies Options;

/** A list in the file, whose items are numbered sets of variables in the environment. */
export interface List {
  readonly key: 'feeds' | 'users';
  readonly item: string;
  readonly variable: string;
  readonly options: Options;
}

export const FEEDS: List = {
  key: 'feeds',
  item: 'feed',
  variable: 'OPDS_FEED',
  options: FEED_OPTIONS,
};
export const USERS: List = {
  key: 'users',
  item: 'user',
  variable: 'OPDS_USER',
  options: USER_OPTIONS,
};
