import { spawn } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Runs Solr in `home`, with the one core `books`. `defaults` are parameters of its /select. */
export function spawnSolr(command, { home, port, schema, defaults = {} }) {
  const parameters = Object.entries(defaults).map(
    ([name, value]) => `<str name="${name}">${value}</str>`,
  );
  const config = `<config>
    <luceneMatchVersion>LATEST</luceneMatchVersion>
    <schemaFactory class="ClassicIndexSchemaFactory"/>
    <requestHandler name="/select" class="solr.SearchHandler">
      <lst name="defaults">${parameters.join('')}</lst>
    </requestHandler>
  </config>`;
  mkdirSync(join(home, 'books/conf'), { recursive: true });
  writeFileSync(join(home, 'books/core.properties'), '');
  writeFileSync(join(home, 'books/conf/solrconfig.xml'), config);
  writeFileSync(join(home, 'books/conf/schema.xml'), schema);

  // conda-forge's build brings its own Java.
  const java = join(command, '../../lib/jvm');
  const env = {
    ...process.env,
    ...(existsSync(java) && { JAVA_HOME: java }),
    SOLR_LOGS_DIR: home,
    SOLR_PID_DIR: home,
  };
  const flags = ['start', '-f', '--force', '--user-managed', '-p', `${port}`, '--solr-home', home];
  return spawn(command, flags, { env, stdio: 'ignore' });
}
