import { once } from 'node:events';
import { createServer } from 'node:http';
import { afterAll, describe, expect, test } from 'vitest';
import { checkServer, lettaServer } from '../../../agent/brains/letta/server.ts';
import { chooseModel } from '../../../lib/models/choose.ts';
import { sendEndlessly } from '../../support/endless.ts';
import { startModel } from '../../support/model.ts';

const model = await startModel();
const endless = createServer((_request, response) => sendEndlessly(response)).listen(0, '127.0.0.1');
await once(endless, 'listening');
const endlessUrl = `http://127.0.0.1:${endless.address().port}`;
afterAll(async () => {
  endless.close().closeAllConnections();
  await model.stop();
});

describe.each(
  [
    ['OpenAI', (origin) => ({ openai: { baseUrl: `${origin}/v1` } })],
    ['Anthropic', (origin) => ({ anthropic: { baseUrl: origin, apiKey: 'key' } })],
  ].flatMap((api) => [
    [...api, 'whole', undefined],
    [...api, 'streamed', () => {}],
  ]),
)("%s's API (%#)", (_name, endpoints, _how, onDelta) => {
  const ask = (origin) =>
    chooseModel(endpoints(origin), 'm').complete({
      system: '',
      onDelta,
      messages: [{ role: 'user', text: 'Seiko?' }],
    });

  test('an answer with no end is refused at its limit', async () => {
    await expect(ask(endlessUrl)).rejects.toMatchObject({
      fault: 'unavailable',
      message: expect.stringContaining('sent an answer over the limit of 16 MiB'),
    });
  });

  test('a long reply is taken, and a huge one refused, in words or in a call', async () => {
    model.script = () => 'a'.repeat(90_000);
    expect((await ask(model.origin)).text).toHaveLength(90_000);
    const huge = 'a'.repeat(100_001);
    for (const reply of [huge, { calls: [{ name: 'editMemory', arguments: { value: huge } }] }]) {
      model.script = () => reply;
      await expect(ask(model.origin)).rejects.toThrow('over the limit of 100000 characters');
    }
  });
});

test('an answer with no end from Letta is refused at its limit', async () => {
  const server = lettaServer({ url: endlessUrl });
  await expect(checkServer(server)).rejects.toThrow('over the limit of 16 MiB');
});
