import { expect, it } from 'vitest';
import { htmlToText } from '../../src/opds/parse/html-to-text.js';
import { publicationDate, timestamp } from '../../src/opds/values/dates.js';
import { languageTag } from '../../src/opds/values/language-tag.js';

it.each([
  ['2024-05-05T11:41:50.104460+02:00', '2024-05-05T11:41:50.104+02:00'],
  ['2024-05-05T11:41:50', '2024-05-05T11:41:50Z'],
  ['2024-05-05 11:41 -0500', '2024-05-05T11:41:00-05:00'],
  ['2024-05-05', '2024-05-05T00:00:00Z'],
  ['2024/5/5', '2024-05-05T00:00:00Z'],
  ['20240505T114150Z', '2024-05-05T11:41:50Z'],
  ['Sun, 05 May 2024 11:41:50 +0200', '2024-05-05T09:41:50Z'],
  ['0001-01-01T00:00:00', undefined],
  ['volume 2', undefined],
])('repairs the date %s (evan-buss/opds-proxy#80)', (written, repaired) => {
  expect(timestamp(written)).toBe(repaired);
});

it.each([
  ['1851', '1851'],
  ['1965-8', '1965-08'],
  ['2023-02-29', '2023-02'],
  ['June 1, 1996', '1996-06-01'],
  ['c. 1920', '1920'],
  ['01/02/2024', '2024'],
  ['0101-01-01T00:00:00+00:00', undefined],
])('keeps what is sure of the publication date %s', (written, date) => {
  expect(publicationDate(written)).toBe(date);
});

it.each([
  ['fre', 'fr'],
  ['fra', 'fr'],
  ['en_US', 'en-US'],
  ['de_DE.UTF-8', 'de-DE'],
  [' ZH-hant ', 'zh-Hant'],
  ['English', 'en'],
  ['Русский', 'ru'],
  ['und', undefined],
  ['Unknown', undefined],
  ['', undefined],
])('finds the language tag for %j', (written, tag) => {
  expect(languageTag(written)).toBe(tag);
});

it.each([
  ['<ul><li>a</li>\n<li>b</ul>c', 'a\nb\n\nc'],
  ['<table><tr><td>a<td>b<tr><td>c</table>', 'a b\nc'],
  ['<pre>a\nb</pre>c\n d', 'a\nb\n\nc d'],
  ['a <!-- b --><img alt=">" src=x> &lt;c&gt; &eacute', 'a <c> é'],
])('makes text of %j', (html, text) => {
  expect(htmlToText(html)).toBe(text);
});

it('makes text of HTML of any depth', () => {
  expect(htmlToText(`${'<b>'.repeat(200_000)}deep`)).toBe('deep');
});
