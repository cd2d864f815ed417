import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { expect, it } from 'vitest';
import { mendEpub } from '../../src/delivery/amazon/mend-epub.js';
import { tempDir } from '../support/temp-dir.js';
import { epub } from './library.js';

const SOUND = unzipSync(epub('Emma'));
const changed = (name, from, to) => ({ [name]: strFromU8(SOUND[name]).replace(from, to) });
const inPage = (markup) => changed('page.xhtml', '<h1>', `${markup}<h1>`);
const ncx = (...numbers) => numbers.map((number) => `<navPoint playOrder="${number}"/>`).join('');
const LONG = 'x'.repeat(10_001);

/** The mended book's files as text, or undefined if it goes as it is. */
async function mended(changes) {
  const [path, copy] = ['a', 'b'].map((name) => join(tempDir(), name));
  const files = Object.entries(changes).map(([name, text]) => [name, strToU8(text)]);
  writeFileSync(path, zipSync({ ...SOUND, ...Object.fromEntries(files) }));
  if (!(await mendEpub(path, copy, { id: 'b1', language: 'fr' }))) return undefined;
  return Object.values(unzipSync(readFileSync(copy)))
    .map((bytes) => strFromU8(bytes))
    .join('\n');
}

it.each([
  ['as it was made', {}],
  ['with a regional language', changed('book.opf', '>en<', '>pt-BR<')],
  ['with a little hidden text', inPage('<p style="display:none">note</p>')],
  ['with two entries for one place', { 'toc.ncx': ncx(1, 1, 2) }],
  ['with no declaration, but only ASCII', changed('page.xhtml', /<\?xml.*?>/, '')],
])('leaves a book alone %s', async (_, changes) => {
  expect(await mended(changes)).toBeUndefined();
});

it.each([
  [
    'no language',
    changed('book.opf', /<dc:language.*language>/, ''),
    /">fr<\/dc:language><\/metadata>/,
  ],
  ['a language in words', changed('book.opf', '>en<', '>English<'), /^(?!.*English).*>fr</s],
  [
    'a wrong unique identifier',
    changed('book.opf', 'identifier="id"', 'identifier="x"'),
    /unique-identifier="id"/,
  ],
  [
    'no identifier',
    changed('book.opf', /<dc:identifier.*identifier>/, ''),
    /identifier="mended-id".*id="mended-id">urn:/s,
  ],
  ['a disordered table of contents', { 'toc.ncx': ncx(3, 1, 7) }, ncx(1, 2, 3)],
  ["Amazon's own leftovers", inPage('<p data-AmznRemoved-M8="true">a</p>'), '<p>a</p>'],
  ['an image without a source', inPage('<p><img alt=""/></p>'), '<p></p>'],
  [
    'a link to a body',
    changed('page.xhtml', '<body>', '<body id="top"><a href="page.xhtml#top"/>'),
    /href="page.xhtml"\/>.*page.xhtml#demo/s,
  ],
  [
    'no encoding',
    changed('page.xhtml', /<\?xml.*?>(.*)<h1>/s, '$1<h1>é'),
    /encoding="UTF-8"\?>\s*<html.*é/s,
  ],
  [
    'much hidden text',
    { ...inPage(`<p class="a b"><i>${LONG}</i></p>`), 'a.css': 'p.b { display: none }' },
    'p.b { visibility: hidden }',
  ],
])('mends %s', async (_, changes, expected) => {
  expect(await mended(changes)).toMatch(expected);
});
