import { request } from 'node:http';
import { buffer } from 'node:stream/consumers';

/**
 * A stock Kobo, as far as the servers that sync one show how it behaves. It knows nothing of this
 * project, so it can be pointed at any of them: `endpoint` is the `api_endpoint` of its settings.
 */
export class SimulatedKobo {
  /** By id: `{ metadata, state }`. */
  books = new Map();
  /** By id: `{ name, books }`. */
  collections = new Map();
  /** The titles of the books whose entitlement came again, which can cost a real one its notes. */
  resent = [];
  token = undefined;
  resources = {};

  constructor(endpoint) {
    this.endpoint = endpoint;
  }

  get titles() {
    return [...this.books.values()].map(({ metadata }) => metadata.Title).sort();
  }

  /** The titles in each collection, by its name. */
  get shelves() {
    const titlesOf = (ids) => ids.flatMap((id) => this.books.get(id)?.metadata.Title ?? []).sort();
    return Object.fromEntries(
      [...this.collections.values()].map(({ name, books }) => [name, titlesOf(books)]),
    );
  }

  book(title) {
    const found = [...this.books].find(([, { metadata }]) => metadata.Title === title);
    if (!found) throw new Error(`The Kobo has no book called ${title}`);
    return { id: found[0], ...found[1] };
  }

  async send(method, url, body, headers = {}) {
    const response = await new Promise((resolve, reject) => {
      const all = {
        // Without the port.
        host: new URL(url).hostname,
        authorization: 'Bearer a-token-of-the-store',
        'user-agent': 'Mozilla/5.0 (Linux; U; Android 2.0; en-us;) (Kobo Touch 0387/4.38.23171)',
        ...(body && { 'content-type': 'application/json' }),
        ...headers,
      };
      request(url, { method, headers: all, agent: false }, resolve)
        .on('error', reject)
        .end(body && JSON.stringify(body));
    });
    const bytes = await buffer(response);
    const isJson = /json/.test(response.headers['content-type']) && bytes.length > 0;
    return {
      status: response.statusCode,
      headers: response.headers,
      bytes,
      json: isJson ? JSON.parse(bytes) : undefined,
    };
  }

  /** Like `send`, but any error ends the sync. */
  async ask(method, url, body, headers) {
    const answer = await this.send(method, url, body, headers);
    if (answer.status >= 300)
      throw new Error(`${answer.status} for ${method} ${url}: ${answer.bytes}`);
    return answer;
  }

  /** Some firmware takes the saved address, and some its endpoint where that one names the store. */
  address(name, values = {}) {
    const url = this.resources[name].replace('https://storeapi.kobo.com', this.endpoint);
    if (new URL(url).origin !== new URL(this.endpoint).origin)
      throw new Error(`${name} leads elsewhere: ${url}`);
    const lower = Object.fromEntries(
      Object.entries(values).map(([key, value]) => [key.toLowerCase(), value]),
    );
    return url.replace(/\{(\w+)\}/g, (_, key) => lower[key.toLowerCase()]);
  }

  async connect() {
    this.resources = (await this.ask('GET', `${this.endpoint}/v1/initialization`)).json.Resources;
    await this.ask('POST', this.address('device_auth'), { UserKey: 'key' });
    for (const name of ['user_profile', 'user_loyalty_benefits', 'deals'])
      await this.ask('GET', this.address(name));
    await this.ask('POST', this.address('get_tests_request'), {});
  }

  /** One answer. It returns the items and whether more follow. With `lose`, they never arrive. */
  async page({ lose = false, keepToken = false } = {}) {
    const url = `${this.address('library_sync')}?Filter=ALL&DownloadUrlFilter=Generic,Android&PrioritizeRecentReads=true`;
    const { json, headers } = await this.ask(
      'GET',
      url,
      undefined,
      this.token && { 'x-kobo-synctoken': this.token },
    );
    if (!lose) for (const item of json) this.#take(item);
    if (!lose && !keepToken) this.token = headers['x-kobo-synctoken'];
    return {
      items: json,
      hasMore: headers['x-kobo-sync'] === 'continue',
      token: headers['x-kobo-synctoken'],
    };
  }

  /** Returns how many items of each kind came. */
  async sync() {
    await this.connect();
    const counts = {};
    for (let pages = 1; pages < 2000; pages++) {
      const { items, hasMore } = await this.page();
      for (const kind of items.flatMap(Object.keys)) counts[kind] = (counts[kind] ?? 0) + 1;
      if (!hasMore) return counts;
    }
    throw new Error('The sync never ends');
  }

  #take(item) {
    const [[kind, content]] = Object.entries(item);
    const { BookEntitlement, BookMetadata: metadata, ReadingState: state, Tag } = content;
    const id = BookEntitlement?.Id ?? state?.EntitlementId;
    const book = this.books.get(id);
    if (kind === 'DeletedTag') this.collections.delete(Tag.Id);
    else if (Tag) {
      const books = Tag.Items.map(({ RevisionId }) => RevisionId).filter((one) =>
        this.books.has(one),
      );
      this.collections.set(Tag.Id, { name: Tag.Name, books });
    } else if (kind === 'ChangedReadingState') Object.assign(book ?? {}, { state });
    else if (kind === 'ChangedProductMetadata') Object.assign(book ?? {}, { metadata });
    else if (BookEntitlement.IsRemoved) this.books.delete(id);
    else {
      if (book) this.resent.push(metadata.Title);
      this.books.set(id, { metadata, state });
    }
  }

  async download(title) {
    const { json } = await this.ask(
      'GET',
      this.address('library_metadata', { Ids: this.book(title).id }),
    );
    return this.ask('GET', json[0].DownloadUrls[0].Url);
  }

  cover(title, Width = 355, Height = 530) {
    const values = {
      ImageId: this.book(title).metadata.CoverImageId,
      Width,
      Height,
      Quality: 80,
      IsGreyscale: false,
    };
    return this.send('GET', this.address('image_url_quality_template', values));
  }

  async stateOf(title) {
    return (await this.ask('GET', this.address('reading_state', { Ids: this.book(title).id })))
      .json[0];
  }

  /** `at` is when the reader was there, by this Kobo's clock. */
  async report(title, Status, { percent, source, span, at = Date.now() } = {}) {
    const { id } = this.book(title);
    const LastModified = new Date(at).toISOString().replace(/\.\d+/, '');
    const Location = span ? { Source: source, Type: 'KoboSpan', Value: span } : null;
    const isOpen = percent !== undefined;
    const state = {
      ...{ EntitlementId: id, LastModified, StatusInfo: { LastModified, Status } },
      Statistics: isOpen
        ? { LastModified, SpentReadingMinutes: 12, RemainingTimeMinutes: 80 }
        : null,
      CurrentBookmark: isOpen
        ? { LastModified, ProgressPercent: percent, ContentSourceProgressPercent: 7, Location }
        : null,
    };
    const { json } = await this.ask('PUT', this.address('reading_state', { Ids: id }), {
      ReadingStates: [state],
    });
    if (json.RequestResult !== 'Success') throw new Error(JSON.stringify(json));
    this.books.get(id).state = state;
  }

  async remove(title) {
    const { id } = this.book(title);
    await this.ask('DELETE', this.address('delete_entitlement', { Ids: id }));
    this.books.delete(id);
  }

  async createCollection(name, ...titles) {
    const { json: id } = await this.ask('POST', this.address('tags'), {
      Name: name,
      Items: this.#items(titles),
    });
    this.collections.set(id, { name, books: titles.map((title) => this.book(title).id) });
    return id;
  }

  async renameCollection(TagId, name) {
    await this.ask('PUT', this.address('rename_tag', { TagId }), { Name: name });
    this.collections.get(TagId).name = name;
  }

  async addToCollection(TagId, title) {
    const url = this.address('tag_items', { TagId }).replace(/Items$/, 'items');
    await this.ask('POST', url, { Items: this.#items([title]) });
    this.collections.get(TagId).books.push(this.book(title).id);
  }

  async removeFromCollection(TagId, title) {
    await this.ask('POST', this.address('delete_tag_items', { TagId }), {
      Items: this.#items([title]),
    });
    const collection = this.collections.get(TagId);
    collection.books = collection.books.filter((id) => id !== this.book(title).id);
  }

  async deleteCollection(TagId) {
    await this.ask('DELETE', this.address('delete_tag', { TagId }));
    this.collections.delete(TagId);
  }

  #items(titles) {
    return titles.map((title) => ({
      RevisionId: this.book(title).id,
      Type: 'ProductRevisionTagItem',
    }));
  }
}
