import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll } from 'vitest';
import { freePort } from './free-port.js';

const exec = promisify(execFile);
const command = process.env.SOLR;

/** Debian doesn't have it, so even CI may be without it. */
export function lacksSolr() {
  if (!command) process.stderr.write("Skipping the tests that need Solr's bin/solr in SOLR.\n");
  return !command;
}

const CONFIG = `<config>
  <luceneMatchVersion>LATEST</luceneMatchVersion>
  <schemaFactory class="ClassicIndexSchemaFactory"/>
  <requestHandler name="/select" class="solr.SearchHandler">
    <lst name="defaults"><str name="defType">edismax</str><str name="q.op">AND</str><str name="df">text</str></lst>
  </requestHandler>
</config>`;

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
  const solr = (...args) =>
    exec(command, [...args, '-p', String(port)], {
      env: {
        ...process.env,
        PATH: `${dirname(command)}:${process.env.PATH}`,
        JAVA_HOME: join(dirname(command), '../lib/jvm'),
        SOLR_LOGS_DIR: home,
        SOLR_PID_DIR: home,
      },
    });
  const request = (path, options) => fetch(`http://127.0.0.1:${port}/solr/books/${path}`, options);

  beforeAll(async () => {
    home = mkdtempSync(join(tmpdir(), 'opds-solr-'));
    port = await freePort();
    mkdirSync(join(home, 'books/conf'), { recursive: true });
    writeFileSync(join(home, 'books/core.properties'), '');
    writeFileSync(join(home, 'books/conf/solrconfig.xml'), CONFIG);
    writeFileSync(join(home, 'books/conf/schema.xml'), SCHEMA);
    await solr('start', '--force', '--user-managed', '--solr-home', home);
  }, 240_000);

  afterAll(async () => {
    await solr('stop');
    rmSync(home, { recursive: true, force: true });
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
