// `npm run dev` runs this anew whenever a file in src/ changes. Worker threads load compiled files,
// so the sources can't be run as they are.

import { spawnSync } from 'node:child_process';

// It prints type errors and compiles all the same, so that half-finished work can be tried.
spawnSync('tsc', { stdio: 'inherit', shell: true });
await import('../dist/cli.js');
