import { request } from 'undici';
import { seededRandom } from './book-lists.js';
import { fetchBytes, sendJson } from './requests.js';
import type { Activity, Household } from './soak-activities.js';

/** Each change is undone after so many more, so that what people keep stays at one size. */
const KEPT = 20;

/** What a household changes: shelves, statuses, corrections and devices. */
export async function changesIn({
  server: { origin },
  books,
}: Household): Promise<Record<string, Activity>> {
  const random = seededRandom(2);
  const api = (method: 'PUT' | 'POST' | 'DELETE', path: string, value?: unknown) =>
    sendJson(method, `${origin}/api${path}`, value);
  async function anyKey(): Promise<string> {
    const offset = Math.floor(random() * (books / 2));
    return JSON.parse(String(await fetchBytes(`${origin}/search.json?limit=1&offset=${offset}`)))
      .docs[0].key;
  }
  /** `change` returns the path whose deletion undoes it. */
  function undoneLater(change: (count: number) => Promise<string>): Activity['act'] {
    const undoes: string[] = [];
    return async (count) => {
      undoes.push(await change(count));
      if (undoes.length > KEPT) await api('DELETE', undoes.shift() ?? '');
    };
  }

  const shelf = (await api('POST', '/shelves', { name: 'Soak', shared: true })).id;
  const { token } = await api('POST', '/devices', { name: 'Kobo', shelves: [shelf] });
  let syncToken = '';

  return {
    shelving: {
      pause: 1000,
      act: undoneLater(async () => {
        const key = await anyKey();
        await api('PUT', `/shelves/${shelf}/books/${key}`);
        await api('PUT', `/books/${key}/status`, { status: 'read' });
        await fetchBytes(`${origin}/k/${token}/opds/shelves/${shelf}`);
        return `/shelves/${shelf}/books/${key}`;
      }),
    },
    correction: {
      pause: 2000,
      act: undoneLater(async (count) => {
        const edit = { kind: 'edit', book: await anyKey(), fields: { title: `Mended ${count}` } };
        return `/corrections/${(await api('POST', '/corrections', edit)).id}`;
      }),
    },
    'new device': {
      pause: 2000,
      act: undoneLater(async (count) => {
        const device = await api('POST', '/devices', { name: `Phone ${count}`, format: 'kepub' });
        await fetchBytes(`${origin}/k/${device.token}/opds/new`);
        return `/devices/${device.id}`;
      }),
    },
    "Kobo's sync": {
      pause: 2000,
      async act() {
        const { statusCode, headers, body } = await request(
          `${origin}/kobo/${token}/v1/library/sync`,
          {
            headers: { 'x-kobo-synctoken': syncToken },
          },
        );
        await body.dump();
        if (statusCode !== 200) throw new Error(`It answered ${statusCode}.`);
        syncToken = String(headers['x-kobo-synctoken']);
      },
    },
  };
}
