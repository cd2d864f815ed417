// Backs up a store into a folder, makes that read-only, restores from it, and prints a record.
// It is a process of its own because root has to become another user for the folder to refuse it.

import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { systemClock } from '../../dist/base/clock.js';
import { copyStore } from '../../dist/store/copy-store.js';
import { connect } from '../../dist/store/sqlite/sqlite-connection.js';
import { openSqliteStore } from '../../dist/store/sqlite/sqlite-store.js';

const [dir, journalMode] = process.argv.slice(2);
const context = { clock: systemClock, logger: console };
const folder = join(dir, 'read only?');
const backup = join(folder, 'backup.sqlite');

const live = await openSqliteStore(join(dir, 'live'));
await live.set([['secret', 'kept']]);
await copyStore(join(dir, 'live'), backup, context);
await live.close();
const connection = await connect(backup, 'write');
await connection.query(`PRAGMA journal_mode = ${journalMode}`);
await connection.close();

chmodSync(backup, 0o444);
chmodSync(folder, 0o555);
if (process.getuid() === 0) process.setuid(65534);
try {
  await copyStore(backup, join(dir, 'restored'), context);
} finally {
  if (process.getuid() !== 65534) chmodSync(folder, 0o755);
}
const restored = await openSqliteStore(join(dir, 'restored'));
console.log(await restored.get('secret'));
await restored.close();
