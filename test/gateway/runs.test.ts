import Letta from '@letta-ai/letta-client';
import { describe, expect, test } from 'vitest';
import { calling, eventsOf, sharedGateway, user } from '../support/gateway.ts';
import { API_KEY } from '../support/product.ts';

const product = sharedGateway();
const streamOf = async (id, after = '') =>
  eventsOf(await product.gateway(`/v1/runs/${id}/stream?starting_after=${after}`));
const settle = (id, json) => product.gateway(`/v1/runs/${id}/approval`, { json });

async function finished(message) {
  const id = await product.begin(message);
  await streamOf(id);
  return id;
}

describe('a run', () => {
  test('goes on when its client leaves', async () => {
    product.model.fault = 'slow';
    const { data, response } = await product.openai.chat.completions
      .create({ messages: [user('Carry on alone')], stream: true })
      .withResponse();
    const id = response.headers.get('x-run-id');
    data.controller.abort();
    await expect.poll(() => product.json('/v1/runs?status=running')).toMatchObject([{ id }]);
    const active = (agents) => product.json(`/v1/runs/active?background=true&agent_ids=${agents}`);
    const listed = [{ id, run_id: id, agent_id: 'lettabot', background: true }];
    expect([await active(''), await active('nobody,LettaBot')]).toMatchObject([listed, listed]);
    expect([await active('concierge'), await active('nobody')]).toEqual([[], []]);
    product.model.fault = undefined;
    expect((await streamOf(id)).at(-1)).toMatchObject({ message_type: 'stop_reason', status: 'completed' });
    expect(await product.json('/v1/runs/active')).toEqual([]);
  });

  test('resumes from every cursor with nothing lost or doubled', async () => {
    product.model.script = calling([{ name: 'getStats' }], 'There are many.');
    const id = await finished('How many are there?');
    const events = await streamOf(id);
    expect(events.length).toBeGreaterThan(4);
    expect(events).toMatchObject(events.map((_event, index) => ({ run_id: id, seq_id: index + 1 })));
    for (let cursor = 0; cursor <= events.length + 1; cursor++) {
      expect(await streamOf(id, cursor)).toEqual(events.slice(cursor));
    }
  });

  test('names the call that waits for approval, as Letta does', async () => {
    const id = await product.begin('remove 3mkv');
    const ofType = (messages, type) => messages.find(({ message_type }) => message_type === type);
    const events = await streamOf(id);
    const { tool_call, tool_calls } = ofType(events, 'tool_call_message');
    expect(tool_calls).toEqual([tool_call]);
    const { seq_id, ...request } = ofType(events, 'approval_request_message');
    const call = { ...tool_call, arguments: expect.stringContaining('3mkv') };
    expect(request).toMatchObject({
      id: expect.stringMatching(/^message-/),
      tool_call: call,
      tool_calls: [call],
    });
    expect(ofType(await product.json(`/v1/runs/${id}/messages`), 'approval_request_message')).toEqual(
      request,
    );
    await product.json(`/v1/runs/${id}/cancel`, { method: 'POST' });
  });

  test("resumes through Letta's own SDK, which posts the cursor", async () => {
    const id = await finished('stats');
    const { runs } = new Letta({ baseURL: product.gatewayUrl, apiKey: API_KEY });
    const events = [];
    for await (const event of await runs.messages.stream(id, { starting_after: 2 })) events.push(event);
    expect(events).toEqual((await streamOf(id)).slice(2));
    expect(await runs.retrieve(id)).toMatchObject({ id, status: 'completed' });
  });

  test('reads as whole messages, and step by step', async () => {
    product.model.script = calling([{ name: 'getStats' }], 'There are many.');
    const id = await finished('And how many now?');
    expect(await product.json(`/v1/runs/${id}/messages`)).toMatchObject([
      { message_type: 'user_message', content: 'And how many now?' },
      { message_type: 'tool_call_message', tool_call: { name: 'getStats' } },
      { message_type: 'tool_return_message', status: 'success' },
      { message_type: 'assistant_message', content: 'There are many.' },
    ]);
    expect(await product.json(`/v1/runs/${id}/steps`)).toMatchObject([
      { tool_calls: [{ name: 'getStats' }], tool_returns: [{ status: 'success' }] },
      { content: 'There are many.', tool_calls: [] },
    ]);
  });

  test.each(['status=&agent=&limit=', 'agent=LettaBot'])(
    'is listed by ?%s, with its conversation',
    async (query) => {
      const id = await finished('stats');
      expect((await product.json(`/v1/runs?${query}`))[0]).toMatchObject({ id, conversation: 'shared' });
    },
  );

  test('can be cancelled once, and the next message works', async () => {
    product.model.fault = 'slow';
    const id = await product.begin('Never mind this');
    const cancel = () => product.gateway(`/v1/runs/${id}/cancel`, { method: 'POST' });
    expect(await (await cancel()).json()).toMatchObject({ id, status: 'cancelled' });
    expect((await cancel()).status).toBe(409);
    product.model.fault = undefined;
    expect(await product.chat('Are you there?')).toBe('Done.');
  });

  test.each(['', '/messages', '/steps', '/stream', '/cancel', '/approval'])(
    'that is unknown is a 404 at %j',
    async (tail) => {
      const init = /cancel|approval/.test(tail) ? { json: { approve: true } } : {};
      const response = await product.gateway(`/v1/runs/run-nothing${tail}`, init);
      expect([response.status, (await response.json()).error.code]).toEqual([404, 'run_not_found']);
    },
  );
});

describe('an approval', () => {
  test('is listed, and settled exactly once', async () => {
    const id = await finished('remove 3mkz');
    expect(await product.json('/v1/runs?status=requires_approval,running')).toMatchObject([
      { id, approval: { summary: expect.stringContaining('3mkz') } },
    ]);
    const answers = await Promise.all([settle(id, { approve: true }), settle(id, { approve: true })]);
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 409]);
    expect(await product.statusOf(id)).toBe('completed');
    expect((await product.audit()).filter(({ summary }) => summary.includes('3mkz'))).toHaveLength(1);
  });

  test('takes only true for a yes, and a denial changes nothing', async () => {
    const audit = await product.audit();
    const id = await finished('remove 3mkx');
    for (const json of [{}, { approve: 'false' }, { approve: 1 }])
      expect((await settle(id, json)).status).toBe(400);
    expect((await (await settle(id, { approve: false, reason: 'wrong post' })).json()).reply).toContain(
      'wrong post',
    );
    expect(await product.audit()).toEqual(audit);
  });
});

describe("LettaBot's chat", () => {
  test('answers in its JSON', async () => {
    expect(
      await product.json('/api/v1/chat', { json: { message: 'Hello there', agent: 'concierge' } }),
    ).toEqual({
      success: true,
      response: 'Done.',
      agentName: 'concierge',
    });
  });

  test('streams when Accept asks for it', async () => {
    product.model.script = calling([{ name: 'getStats' }], 'Many.');
    const request = { json: { message: 'How many?' }, headers: { accept: 'text/event-stream' } };
    expect(await eventsOf(await product.gateway('/api/v1/chat', request))).toMatchObject([
      { type: 'tool_call', toolName: 'getStats' },
      { type: 'tool_result', isError: false },
      { type: 'assistant', content: 'Many.' },
      { type: 'result', success: true },
    ]);
  });

  test('queues with a 202 and a run to poll', async () => {
    const response = await product.gateway('/api/v1/chat/async', { json: { message: 'stats' } });
    const body = await response.json();
    expect([response.status, body]).toMatchObject([
      202,
      { success: true, status: 'queued', agentName: 'lettabot' },
    ]);
    await expect.poll(() => product.statusOf(body.run_id)).toBe('completed');
  });

  test.each([
    [{ message: 'stats', agent: 'nobody' }, 404, 'nobody'],
    [{ text: 'stats' }, 400, 'message'],
  ])('refuses %o in its own error shape', async (json, status, word) => {
    for (const path of ['/api/v1/chat', '/api/v1/chat/async']) {
      const response = await product.gateway(path, { json });
      expect(response.status).toBe(status);
      expect(await response.json()).toMatchObject({ success: false, error: expect.stringContaining(word) });
    }
  });
});
