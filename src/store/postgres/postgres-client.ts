import pg from 'pg';
import { waysToConnect } from './postgres-settings.js';

export interface Reached {
  readonly client: pg.Client;
  /** The way that worked, for further connections. */
  readonly settings: pg.ClientConfig;
}

/** The server's word for a user that `pg_hba.conf` doesn't admit in this way. */
const NOT_ADMITTED = '28000';

export async function reach(url: string): Promise<Reached> {
  const failures: unknown[] = [];
  for (const settings of waysToConnect(url)) {
    try {
      return { client: await connectClient(settings), settings };
    } catch (error) {
      failures.push(error);
      if (!mayGoAnotherWay(error as NodeJS.ErrnoException)) break;
    }
  }
  // What the server itself said is nearer to the cause than a handshake that failed.
  throw failures.findLast((error) => error instanceof pg.DatabaseError) ?? failures.at(-1);
}

export async function connectClient(settings: pg.ClientConfig): Promise<pg.Client> {
  const client = new pg.Client(settings);
  // The query under way, or the next one, fails with the same news.
  client.on('error', () => undefined);
  await client.connect();
  return client;
}

function mayGoAnotherWay({ code, message }: NodeJS.ErrnoException): boolean {
  return code === NOT_ADMITTED || /SSL|TLS|certificate/i.test(`${code} ${message}`);
}
