import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, vi } from 'vitest';
import { freePort } from './free-port.js';
import { spawnSolr } from './solr-process.js';

const command = process.env.SOLR;

/** Debian doesn't have it, so even CI may be without it. */
export function lacksSolr() {
  if (!command) process.stderr.write("Skipping the tests that need Solr's bin/solr in SOLR.\n");
  return !command;
}

const SCHEMA = `<schema name="books" version="1.6">
  <fieldType name="whole" class="solr.StrField"/>
  <fieldType name="words" class="solr.TextField" positionIncrementGap="100">
    <analyzer><tokenizer name="standard"/><filter name="lowercase"/><filter name="asciiFolding"/></analyzer>
  </fieldType>
  <fieldType name="number" class="solr.IntPointField" docValues="true"/>
  <field name="key" type="whole"/>
  <field name="title" type="words"/>
  <field name="author" type="words" multiValued="true"/>
  <field name="subject" type="whole" multiValued="true"/>
  <field name="language" type="whole" multiValued="true"/>
  <field name="format" type="whole" multiValued="true"/>
  <field name="year" type="number"/>
  <field name="text" type="words" multiValued="true" stored="false"/>
  ${['title', 'author', 'subject'].map((name) => `<copyField source="${name}" dest="text"/>`).join('')}
  <uniqueKey>key</uniqueKey>
</schema>`;

/** Call it in a `describe`: a Solr on loopback with one core, whose defaults are ours. */
export function solrServer() {
  let home = '';
  let port = 0;
  let server: ChildProcess;
  const request = (path, options) => fetch(`http://127.0.0.1:${port}/solr/books/${path}`, options);

  beforeAll(async () => {
    home = mkdtempSync(join(tmpdir(), 'opds-solr-'));
    port = await freePort();
    const defaults = { defType: 'edismax', 'q.op': 'AND', df: 'text' };
    server = spawnSolr(command, { home, port, schema: SCHEMA, defaults });
    await vi.waitUntil(
      () =>
        request('select').then(
          ({ ok }) => ok,
          () => false,
        ),
      { timeout: 230_000, interval: 500 },
    );
  }, 240_000);

  afterAll(async () => {
    server.kill('SIGKILL');
    await once(server, 'exit');
    rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  });

  return {
    async add(docs) {
      const headers = { 'content-type': 'application/json' };
      const body = JSON.stringify(docs);
      const response = await request('update?commit=true', { method: 'POST', headers, body });
      if (!response.ok) throw new Error(await response.text());
    },
    select: async (query) => (await request(`select?${query}`)).json(),
  };
}
