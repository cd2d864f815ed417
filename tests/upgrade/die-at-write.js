// Preloaded into the server: it is killed right after its Nth write to either database.

import pg from 'pg';
import sqlite3 from 'sqlite3';

let left = Number(process.env.DIE_AT_WRITE);

function watch(prototype, method) {
  const original = prototype[method];
  prototype[method] = function (statement, ...rest) {
    if (!/^\s*(INSERT|DELETE|UPDATE)/im.test(statement.text ?? statement) || --left > 0) {
      return original.call(this, statement, ...rest);
    }
    const die = () => process.kill(process.pid, 'SIGKILL');
    const values = rest.filter((argument) => typeof argument !== 'function');
    original.call(this, statement, ...values, die);
    return new Promise(() => {});
  };
}

watch(sqlite3.Database.prototype, 'all');
watch(pg.Client.prototype, 'query');
