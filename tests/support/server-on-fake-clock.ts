// A process of its own, so that its heap can be capped. Its parent moves its clock by messages.
import { startApp } from '../../dist/app.js';
import { createLogger } from '../../dist/base/logger.js';
import { loadConfig } from '../../dist/config/load-config.js';
import { fakeClock } from './fake-clock.js';

const clock = fakeClock();
const { config } = loadConfig({ file: process.argv[2], env: {}, cwd: '.', home: '.' });
const app = await startApp(config, { clock, logger: await createLogger(false) });
process.on('message', (delay) => clock.advance(delay).then(() => process.send('advanced')));
process.send(app.address.port);
