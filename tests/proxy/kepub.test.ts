import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decodeHTML } from 'entities';
import fc from 'fast-check';
import { XMLValidator } from 'fast-xml-parser';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { DomUtils, parseDocument } from 'htmlparser2';
import { describe, expect, it } from 'vitest';
import { KeptFolder } from '../../src/proxy/disk/kept-folder.js';
import { MadeFiles } from '../../src/proxy/disk/made-files.js';
import { KepubMaker } from '../../src/proxy/kepub/kepub-maker.js';
import { withKoboSpans } from '../../src/proxy/kepub/kobo-spans.js';
import { wellFormed } from '../../src/proxy/kepub/well-formed.js';
import { writeKepub } from '../../src/proxy/kepub/write-kepub.js';
import { aggregator, crawled } from '../support/aggregator.js';
import { fakeClock } from '../support/fake-clock.js';
import { lacks, materialDir } from '../support/prerequisites.js';
import { atom, book, EPUB, sends, staticSource } from '../support/static-source.js';
import { tempDir } from '../support/temp-dir.js';
import { until } from '../support/until.js';

const KOBO =
  'Mozilla/5.0 (Linux; U; Android 2.0; en-us;) AppleWebKit/538.1 (KHTML, like Gecko) Version/4.0 Mobile Safari/538.1 (Kobo Touch 0387/4.38.21908)';

const spanned = (xhtml) => [...withKoboSpans(xhtml)].join('');
const page = (body) => `<html><head><title>A. B</title></head><body>${body}</body></html>`;

function epubOf(files = {}) {
  const texts = {
    'META-INF/container.xml': '<container><rootfile full-path="O/book.opf"/></container>',
    'O/book.opf': `<package><meta name="cover" content="c"/>
      <item id="c" href="c.png" media-type="image/png"/>
      <item id="t" href="the%20text.xhtml" media-type="application/xhtml+xml"/></package>`,
    'O/the text.xhtml': page('<p>One. Two</p>'),
    'O/c.png': 'pixels',
    ...files,
  };
  const entries = Object.entries(texts).map(([name, text]) => [name, strToU8(text)]);
  return Buffer.from(zipSync(Object.fromEntries(entries)));
}

const dom = (xhtml) => parseDocument(xhtml.replaceAll('\r\n', '\n'), { xmlMode: true });
const spansIn = (xhtml) =>
  DomUtils.findAll(({ attribs }) => attribs.class === 'koboSpan', dom(xhtml).children).map(
    (span) => `${span.attribs.id.slice('kobo.'.length)} ${DomUtils.textContent(span)}`,
  );
const withoutOurs = (xhtml) =>
  xhtml
    .replace(/<span class="koboSpan" id="[\w.]+">(.*?)<\/span>/gs, '$1')
    .replace(/<style[^>]*kobostylehacks.*?<\/style>/, '')
    .replace(/<div id="book-columns"><div id="book-inner">(.*)<\/div><\/div>/s, '$1');

describe('the spans', () => {
  it.each([
    [
      '<p>One. “Two!” Three?&#8221; 4.5</p>',
      ['1.1 One. ', '1.2 “Two!” ', '1.3 Three?” ', '1.4 4.5'],
    ],
    ['<h1>A</h1>\n<div>B</div><p/><p>C<i>D</i></p>', ['1.1 A', '1.2 B', '2.1 C', '2.2 D']],
    ['<p>A<img src="a"/>B<img src="b"></img></p>', ['1.1 A', '2.1 ', '2.2 B', '3.1 ']],
    ['<pre>A</pre><svg><text>B</text></svg><script>C</script><p><![CDATA[D]]></p>', []],
    ['<p>A.&amp; B</p>', ['1.1 A.& B']],
  ])('of %s', (body, spans) => {
    const kepub = spanned(page(body));
    expect(spansIn(kepub)).toEqual(spans);
    expect(XMLValidator.validate(kepub)).toBe(true);
    expect(spanned(kepub)).toBe(kepub);
  });

  it('lose and repeat nothing, however broken the markup', () => {
    const tags = ['p', 'img', 'pre', 'i', 'br'].flatMap((name) => [
      `<${name}>`,
      `</${name}>`,
      `<${name}/>`,
    ]);
    const pieces = fc.constantFrom(
      ...tags,
      'A. ',
      'b',
      ' ',
      '<',
      '>',
      '&',
      '<!-- c -->',
      '<?x?>',
      '<![CDATA[d]]>',
    );
    fc.assert(
      fc.property(fc.array(pieces, { maxLength: 25 }), (body) => {
        const xhtml = page(`${body.join('')}<b></b>`);
        expect(withoutOurs(spanned(xhtml))).toBe(xhtml);
      }),
      { seed: 3, numRuns: 1000 },
    );
  });
});

describe('a document that is not XML', () => {
  const bodyOf = (xhtml) => /<body>(.*)<\/body>/s.exec(xhtml)[1];

  it.each([
    [
      '<p>A&nbsp;b &hellip; R&D &x; &#1;\x01</p>',
      '<p>A&#160;b &#8230; R&amp;D &amp;x; &#65533; </p>',
    ],
    ['<p>A<br>b&nbsp;<img src=a.png alt></p>', '<p>A<br/>b&#160;<img src="a.png" alt=""/></p>'],
    ['<P CLASS="a" class="a">A<p><i>b</p></b>1 < 2', '<p class="a">A</p><p><i>b</i></p>1 &lt; 2'],
    ['<br><svg viewBox="0"><clipPath/></svg>', '<br/><svg viewBox="0"><clipPath></clipPath></svg>'],
    ['<script>a<b && c</script>', '<script>a&lt;b &amp;&amp; c</script>'],
    ['<p title="a<b">A</p><!-- a -- b -->', '<p title="a&lt;b">A</p>'],
  ])('is mended: %s', (body, mended) => {
    expect(bodyOf(wellFormed(page(body)))).toBe(mended);
  });

  it("loses HTML's DOCTYPE, and what stands before its declaration", () => {
    const declaration = '<?xml version="1.0"?>';
    const before = `\n${declaration}<!doctype HTML PUBLIC "-//W3C//DTD HTML 4.01//EN">`;
    expect(wellFormed(before + page(''))).toBe(declaration + page(''));
  });

  it('gets the prefixes that it uses declared', () => {
    expect(wellFormed(page('<p epub:type="a"/>'))).toContain('<html xmlns:epub="http://www.idpf');
  });

  it('is told from one that is, which keeps its numbers', () => {
    const odd = '<p>A. <div>B</div><p>C</p></p><br></br>&own;<!-- &nbsp; --><![CDATA[&<]]><?pi a?>';
    const sound = `<?xml version="1.0"?><!DOCTYPE html [<!ENTITY own "<b>o</b>">]>${page(odd)}<!-- z -->\n`;
    expect(wellFormed(sound)).toBe(sound);
    const withEntities = page('<p>A.&rdquo; <div>&nbsp;</div> B</p>');
    expect(spansIn(spanned(wellFormed(withEntities)))).toEqual(
      spansIn(spanned(withEntities)).map((span) => decodeHTML(span)),
    );
  });

  it('always becomes XML', () => {
    const tags = ['p', 'img', 'I', 'br', 'html', 'body', 'style', 'svg', 'a:b:c'].flatMap(
      (name) => [`<${name}>`, `</${name}>`, `<${name} a=b/>`],
    );
    const pieces = fc.constantFrom(
      ...tags,
      'A. ',
      '<',
      '>',
      '&',
      '&nbsp;',
      '"',
      '<!--',
      '-->',
      '<![CDATA[',
      ']]>',
    );
    fc.assert(
      fc.property(fc.array(pieces, { maxLength: 20 }), (body) => {
        expect(XMLValidator.validate(spanned(wellFormed(page(body.join('')))))).toBe(true);
      }),
      { seed: 5, numRuns: 500 },
    );
  });
});

describe.skipIf(lacks(materialDir, 'OPDS_TEST_MATERIAL'))('real books', () => {
  const books = join(materialDir ?? '', 'data/books');
  const unzipped = (path) => unzipSync(readFileSync(path));
  async function converted(name) {
    const path = join(tempDir(), 'made');
    await writeKepub(join(books, name), path);
    return unzipped(path);
  }
  const documents = (files) => Object.keys(files).filter((name) => /\.x?html$/.test(name));

  it.each([
    ['idpf-wasteland.epub', 'made-wasteland.kepub.epub'],
    ['pg-alice.epub', 'made-alice.kepub.epub'],
  ])('%s gets the spans that kepubify gives it', async (epub, reference) => {
    const [ours, theirs] = [await converted(epub), unzipped(join(books, reference))];
    const spans = (files) => documents(theirs).flatMap((name) => spansIn(strFromU8(files[name])));
    expect(spans(theirs).length).toBeGreaterThan(900);
    expect(spans(ours)).toEqual(spans(theirs));
  });

  it('keep every file and every word', async () => {
    const names = readdirSync(books).filter((name) => /(?<!kepub|zip-as-epub)\.epub$/.test(name));
    expect(names.length).toBeGreaterThan(20);
    for (const name of names) {
      const [before, after] = [unzipped(join(books, name)), await converted(name)];
      for (const [file, bytes] of Object.entries(before)) {
        if (/\/$|\.opf$|^mimetype$/.test(file)) continue;
        const [was, is] = [bytes, after[file]].map((content) =>
          Buffer.from(content).toString('latin1'),
        );
        expect(is === was || withoutOurs(is) === was, `${name}: ${file}`).toBe(true);
      }
    }
  });
});

describe("a book's page", () => {
  async function offered(app, agent) {
    const path = (await app.feed('/opds/all')).entries[0].href('alternate');
    const { text } = await app.get(path).set('user-agent', agent).expect(200);
    return [...text.matchAll(/class="button" href="([^"]+)"/g)].map(([, href]) => href);
  }

  async function holding(epub) {
    const upstream = await staticSource({
      '/opds': atom(book('Dune')),
      '/Dune.epub': sends(EPUB, epub),
    });
    const app = await aggregator({ feeds: [{ name: 'Home', url: upstream.url }] });
    await app.post('/opds/refresh').expect(200);
    return {
      app,
      download: async () => app.get((await offered(app, KOBO))[0]).responseType('blob'),
    };
  }

  it('offers a kepub first, and only to a Kobo', async () => {
    const { app } = await holding(epubOf());
    const [epub, ...others] = await offered(app, 'Firefox');
    expect(others).toEqual([]);
    expect(await offered(app, KOBO)).toEqual([epub.replace('.epub', '.kepub.epub'), epub]);
  });

  it('leads to a kepub with its type first and stored, its spans and its cover', async () => {
    const { download } = await holding(epubOf());
    const { body, headers } = await download();
    expect(headers['content-disposition']).toBe('attachment; filename="Dune.kepub.epub"');
    expect(body.toString('latin1', 30, 58)).toBe(`mimetype${EPUB}`);
    const files = unzipSync(body);
    expect(spansIn(strFromU8(files['O/the text.xhtml']))).toEqual(['1.1 One. ', '1.2 Two']);
    expect(strFromU8(files['O/book.opf'])).toContain('"image/png" properties="cover-image"/>');
    expect((await download()).body).toEqual(body);
  });

  it('leads to a kepub of a text that is one file of 14 MB', { timeout: 120_000 }, async () => {
    const paragraph = `<p>${'“It was a dark night, and it rained.” '.repeat(5)}</p>\n`;
    const { download } = await holding(
      epubOf({ 'O/the text.xhtml': page(paragraph.repeat(65_000)) }),
    );
    const text = Buffer.from(unzipSync((await download()).body)['O/the text.xhtml']);
    expect(text.subarray(-200).toString()).toContain('id="kobo.65000.5"');
  });

  const encryption = '<encryption><CipherReference URI="O/the%20text.xhtml"/></encryption>';
  it.each([
    ['is cut short', () => epubOf().subarray(0, 200)],
    ['is damaged inside', () => epubOf({ 'O/c.png': 'x'.repeat(9) }).fill(255, 420, 440)],
    ['has no package', () => epubOf({ 'META-INF/container.xml': '' })],
    ['has DRM', () => epubOf({ 'META-INF/encryption.xml': encryption })],
    ['has a huge document', () => epubOf({ 'O/the text.xhtml': ' '.repeat(17 * 2 ** 20) })],
  ])('leads to the EPUB if that %s', async (_, make) => {
    const epub = make();
    const { app, download } = await holding(epub);
    const { body, headers } = await download();
    expect(body.equals(epub)).toBe(true);
    expect(headers['content-disposition']).toBe('attachment; filename="Dune.epub"');
    expect(app.logs.join()).toContain('No kepub could be made');
  });

  it("leads to a source's own kepub where there is one", async () => {
    const dune = { title: 'Dune', formats: ['epub', 'kepub'] };
    const { app, upstream } = await crawled({ books: [dune] });
    const hrefs = await offered(app, KOBO);
    expect(hrefs).toHaveLength(2);
    expect(await app.bytes(hrefs[0])).toEqual(upstream.fileOf(dune, 'kepub'));
  });
});

function kepubMaker() {
  const [dir, clock] = [tempDir(), fakeClock()];
  const made = new MadeFiles(new KeptFolder({ dir, limit: 1e9, shared: false }), clock);
  const maker = new KepubMaker({ made, clock, signal: new AbortController().signal });
  return { dir, clock, made, maker };
}

it('does not try again on an EPUB that cannot be converted', async () => {
  const { made, maker } = kepubMaker();
  const key = await made.keep([epubOf({ 'META-INF/container.xml': '' })]);
  const first = await maker.from(key).catch((error) => error);
  expect(first.message).toBe('it has no package document');
  await expect(maker.from(key)).rejects.toBe(first);
});

it('gives up a conversion after 30 seconds, and goes on with the next', async () => {
  const { dir, clock, made, maker } = kepubMaker();
  const long = await made.keep([epubOf({ 'O/the text.xhtml': page('<p>a</p>'.repeat(4e5)) })]);
  const outcome = maker.from(long).catch(({ message }) => message);
  await until(() => expect(readdirSync(dir).join()).toContain('.draft'));
  await clock.advance(30_000);
  expect(await outcome).toBe('it took too long');
  await maker.from(await made.keep([epubOf()]));
  expect(readdirSync(dir).filter((file) => /cached|draft/.test(file))).toHaveLength(3);
});
