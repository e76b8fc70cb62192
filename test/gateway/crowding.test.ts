import { expect, test } from 'vitest';
import { LIMITS } from '../../gateway/limits.ts';
import { sharedGateway, user } from '../support/gateway.ts';

const product = sharedGateway();
const refusalOf = async (response) => ({
  status: response.status,
  retryAfter: response.headers.get('retry-after'),
  ...(await response.json()).error,
});

test('a stream past the limit is refused before its turn starts, and a closed one makes room', async () => {
  product.model.fault = 'slow';
  const id = await product.begin('Take your time');
  const follow = () => product.gateway(`/v1/runs/${id}/stream`);
  const streams = await Promise.all(Array.from({ length: LIMITS.openStreams }, follow));
  expect(new Set(streams.map(({ status }) => status))).toEqual(new Set([200]));

  const refusal = { status: 429, retryAfter: '5', code: 'too_many_streams' };
  expect(await refusalOf(await follow())).toMatchObject(refusal);
  const json = { messages: [user('stats')], stream: true };
  expect(await refusalOf(await product.gateway('/v1/chat/completions', { json }))).toMatchObject(refusal);
  const chat = { json: { message: 'stats' }, headers: { accept: 'text/event-stream' } };
  expect((await product.gateway('/api/v1/chat', chat)).status).toBe(429);
  expect(await product.turns()).toMatchObject([{ id }]);

  await streams.pop().body.cancel();
  await expect.poll(async () => (await follow()).status).toBe(200);
  product.model.fault = undefined;
  await Promise.all(streams.map((stream) => stream.text()));
});

test('a message past a full queue is refused, and a repeat still finds its run', async () => {
  product.model.fault = 'slow';
  const send = (n) => product.gateway('/v1/chat/completions', { json: { messages: [user(`Musing ${n}`)] } });
  const begin = (n) =>
    product.gateway('/api/v1/chat/async', {
      json: { message: `Musing ${n}` },
      headers: { 'idempotency-key': `${n}` },
    });
  expect((await begin('first')).status).toBe(202);
  const answers = await Promise.all(Array.from({ length: 210 }, (_, n) => begin(n)));
  expect(answers.filter(({ status }) => status === 202)).toHaveLength(199);
  expect(await refusalOf(await send('late'))).toMatchObject({
    status: 429,
    retryAfter: '5',
    code: 'queue_full',
    message: expect.stringContaining('200 turns'),
  });
  expect((await begin('first')).status).toBe(202);
});
