import { SimulatedKobo } from './simulated-kobo.js';

/** A new device of the reader whose client this is. */
export async function addKobo(client, settings = {}) {
  const { body } = await client
    .post('/api/devices')
    .send({ name: 'Clara', kind: 'kobo', ...settings })
    .expect(201);
  return Object.assign(new SimulatedKobo(`${client.origin}/kobo/${body.token}`), { device: body });
}
