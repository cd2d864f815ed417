import { expect, it, onTestFinished } from 'vitest';
import { JobQueue } from '../../src/store/job-queue.js';
import { tempDir } from '../support/temp-dir.js';
import { until } from '../support/until.js';
import { context, open } from './open.js';

it('runs an urgent job before those that were queued earlier', async () => {
  const ran = [];
  const run = async (body) => void ran.push(body);
  const store = await open({ dir: tempDir() });
  const queue = new JobQueue({ name: 'test', run }, { ...context, store });
  onTestFinished(() => queue.stop());
  await queue.add('1', 'ahead');
  await queue.add('2', 'further ahead');
  await queue.add('3', 'asked for', { isUrgent: true });
  queue.start();
  await until(() => expect(ran).toEqual(['asked for', 'ahead', 'further ahead']));
});
