import { expect, it } from 'vitest';
import { household } from '../http/household/household.js';
import { reader } from '../shelves/reader.js';
import { BROWSER } from './set-up.js';

it('takes for a device only the shelves that its reader may see', async () => {
  const { app, kim } = await household({});
  const own = await reader(kim).shelf({ name: 'Holiday' });
  const shared = await reader(app).shelf({ name: 'Ours', shared: true });
  const secret = await reader(app).shelf({ name: 'Presents' });
  const add = (shelves) => kim.post('/api/devices').send({ name: 'Clara', kind: 'kobo', shelves });

  expect((await add([own, secret]).expect(400)).body.error).toContain(secret);
  const { id } = (await add([own, shared]).expect(201)).body;
  await kim
    .patch(`/api/devices/${id}`)
    .send({ shelves: ['Holiday'] })
    .expect(400);

  const { text } = await kim.get(`/devices/${id}`).set(BROWSER);
  expect(text.match(/value="\w+" checked/g)).toEqual(
    [own, shared].map((one) => `value="${one}" checked`),
  );
  expect(text).not.toContain('Presents');

  const saved = async (form) => {
    await kim.post(`/devices/${id}`).send(`name=Clara&shelves[]=${form}`).expect(303);
    return (await kim.json('/api/devices')).items[0].shelves;
  };
  expect(await saved(`&shelves[]=${own}`)).toEqual([own]);
  expect(await saved('')).toBeUndefined();
});
