import type { Source } from './config.js';

/** As the form of a source calls them. */
const IN_THE_FORM = {
  url: 'its address',
  path: 'its folder',
  auth: 'its login',
  headers: 'its headers',
  poll_depth: 'its crawl depth',
  max_books: 'its limit of books',
  max_paginate: 'its limit of pages',
} as const;

type Key = keyof typeof IN_THE_FORM;

/** Names a source's setting in a piece of advice, as it is called where the owner can change it. */
export function settingName({ configKey }: Pick<Source, 'configKey'>, key: Key): string {
  return configKey ? `${configKey}.${key}` : IN_THE_FORM[key];
}

/** Like `settingName`, for a sentence that doesn't otherwise make the place plain. */
export function settingPlace(source: Pick<Source, 'configKey'>, key: Key): string {
  return settingName(source, key) + (source.configKey ? ' in your config' : '');
}
