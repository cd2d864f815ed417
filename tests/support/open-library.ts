import { loopbackServer } from './loopback-server.js';

const JPEG = Buffer.from('ffd8ffe000104a46494600010100000100010000ffd9', 'hex');
/** What a search gives when no fields are named. */
const USUAL_FIELDS = ['key', 'title', 'author_name', 'cover_i', 'first_publish_year'];

const wordsOf = (text) =>
  String(text)
    .toLowerCase()
    .match(/[\p{L}\p{N}]+/gu) ?? [];

/**
 * A stand-in for Open Library's search and covers. Like the real one it leaves out misses and
 * unasked fields, matches words and not whole titles, and sends covers on to another host.
 */
export async function mockOpenLibrary(works, clock) {
  const searches = [];
  let failure: number | undefined;
  let failing = /./;
  const archive = await loopbackServer((_, response) =>
    response.writeHead(200, { 'content-type': 'image/jpeg' }).end(JPEG),
  );

  const matches = (work, query) => {
    const isbns = query.get('q')?.match(/\d{13}/g);
    if (isbns) return work.isbn?.some((isbn) => isbns.includes(isbn));
    // More lenient than the real one, which also wants the author, so that namesakes show.
    return wordsOf(query.get('title')).every((word) => wordsOf(work.title).includes(word));
  };

  const server = await loopbackServer((request, response) => {
    const { pathname, searchParams: query } = new URL(request.url, 'http://localhost');
    if (pathname.startsWith('/b/id/')) {
      return void response.writeHead(302, { location: archive.origin + pathname }).end();
    }
    searches.push({ query, at: clock.now(), agent: request.headers['user-agent'] });
    if (failure && failing.test(String(query)))
      return void response.writeHead(failure).end('Too many requests');
    const fields = query.get('fields')?.split(',') ?? USUAL_FIELDS;
    const docs = works
      .filter((work) => matches(work, query))
      .slice(0, Number(query.get('limit')))
      .map((work) => Object.fromEntries(fields.map((field) => [field, work[field]])));
    response.setHeader('content-type', 'application/json');
    response.end(JSON.stringify({ numFound: docs.length, docs }));
  });

  return {
    ...server,
    searches,
    cover: JPEG,
    settings: { enabled: true, url: server.origin, covers_url: server.origin },
    failWith(status, queries = /./) {
      failure = status;
      failing = queries;
    },
  };
}
