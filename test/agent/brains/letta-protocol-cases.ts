import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { heldReply, STATS } from '../../support/brain.ts';
import { answer, converse, lettaClient, readRun, say } from '../../support/letta/client.ts';
import { replies } from '../../support/model.ts';

const CALL = { calls: [{ name: 'stats', arguments: { unknown: 1 } }] };
const TWO_CALLS = { calls: [...CALL.calls, { name: 'stats' }] };

/** A new agent with one conversation, driven through the SDK alone. */
async function openConversation(rig, settings) {
  const client = lettaClient(rig.server);
  const agent = await client.agents.create({ model: rig.server.handles[0], ...settings });
  const { id } = await client.conversations.create({ agent_id: agent.id });
  const send = (messages, request) =>
    converse(client, id, { messages: [messages].flat(), client_tools: [STATS], ...request });
  return { client, agent, id, send };
}

/** How Letta behaves on the routes that the product uses. The stand-in and the real server both pass these. */
export function lettaProtocolCases(rig) {
  test('an agent needs only a model, under its proxy handle, and gets three tools', async () => {
    const { client, agent } = await openConversation(rig);
    expect(agent.tools.map((tool) => tool.name).sort()).toEqual([
      'conversation_search',
      'memory_insert',
      'memory_replace',
    ]);
    await expect(client.agents.create({})).rejects.toMatchObject({ status: 400 });
    await expect(client.agents.create({ model: `openai/${rig.model.models[0]}` })).rejects.toMatchObject({
      status: 404,
    });
  });

  test('names repeat, tags match any unless told, and a list hides tags unless asked', async () => {
    const name = rig.hashtag;
    const { client } = await openConversation(rig, { name, tags: [`${name}a`] });
    await openConversation(rig, { name, tags: [`${name}a`, `${name}b`] });
    const tagsOf = async (query) => (await client.agents.list(query)).items.map((agent) => agent.tags.length);
    const tags = [`${name}a`, `${name}b`];
    expect(await tagsOf({ name })).toEqual([0, 0]);
    expect(await tagsOf({ name: name.slice(1) })).toEqual([]);
    expect(await tagsOf({ tags, include: ['agent.tags'], order: 'asc' })).toEqual([1, 2]);
    expect(await tagsOf({ tags, include: ['agent.tags'], match_all_tags: true })).toEqual([2]);
  });

  test('unknown ids give 404, malformed ones 422, and only the health route needs no password', async () => {
    const client = lettaClient(rig.server);
    await expect(client.agents.retrieve(`agent-${randomUUID()}`)).rejects.toMatchObject({ status: 404 });
    await expect(client.agents.retrieve('nope')).rejects.toMatchObject({ status: 422 });
    await expect(converse(client, `conv-${randomUUID()}`, { messages: [say('hi')] })).rejects.toMatchObject({
      status: 404,
    });
    const stranger = lettaClient({ url: rig.server.url, apiKey: 'wrong' });
    await expect(stranger.agents.list()).rejects.toMatchObject({ status: 401 });
    expect(await stranger.health()).toMatchObject({ status: 'ok' });
  });

  test('a call completes its run with unchecked arguments, and its result starts another run', async () => {
    rig.model.script = replies(CALL, 'Three.');
    const { client, send } = await openConversation(rig);
    const first = await send(say('how many?'), { max_steps: 1 });
    expect(first).toMatchObject({
      stopReason: 'requires_approval',
      calls: [{ name: 'stats', arguments: '{"unknown":1}' }],
    });
    await expect.poll(async () => (await client.runs.retrieve(first.id)).status).toBe('completed');
    await expect(send(answer(first.calls, { an: 'object' }))).rejects.toMatchObject({ status: 422 });
    const second = await send(answer(first.calls));
    expect(second).toMatchObject({ text: 'Three.', stopReason: 'end_turn' });
    expect(second.id).not.toBe(first.id);
  });

  test('tools that are not sent again are not offered, and a call to one fails in the server', async () => {
    rig.model.script = replies(CALL, CALL, 'Sorry.');
    const { send } = await openConversation(rig);
    const { calls } = await send(say('how many?'));
    expect((await send(answer(calls), { client_tools: undefined })).stopReason).toBe('end_turn');
    expect(rig.model.requests[1].tools).not.toContain('stats');
    expect(rig.heard().at(-1)).toContain('ToolConstraintError');
  });

  test('parallel calls must be answered together', async () => {
    rig.model.script = () => TWO_CALLS;
    const { send } = await openConversation(rig, { parallel_tool_calls: true });
    const { calls } = await send(say('how many?'));
    expect((await send(answer(calls.slice(1)))).error.detail).toContain('Invalid tool call IDs');
  });

  test('a token stream shows calls in fragments, dropped ones too, and the run keeps the true ones', async () => {
    rig.model.script = () => TWO_CALLS;
    const { client, send } = await openConversation(rig, { parallel_tool_calls: false });
    const run = await send(say('how many?'), { stream_tokens: true });
    expect(run.calls.filter((fragment) => fragment.name)).toHaveLength(2);
    expect(run.calls.filter((fragment) => !fragment.name).length).toBeGreaterThan(1);
    const { items } = await client.runs.messages.list(run.id);
    expect(items.at(-1).tool_calls).toMatchObject([{ arguments: '{"unknown":1}' }]);
  });

  test('a result sent twice starts an extra model turn, and one that nothing awaits is refused', async () => {
    rig.model.script = replies(CALL, 'Three.');
    const { send } = await openConversation(rig);
    const { calls } = await send(say('how many?'));
    await send(answer(calls));
    await send(answer(calls));
    expect(rig.model.requests).toHaveLength(3);
    expect((await send(answer([{ tool_call_id: 'call_nope' }]))).error.detail).toContain(
      'No tool call is currently awaiting',
    );
  });

  test('a pending call refuses messages inside the stream, in its own conversation, until it is answered', async () => {
    rig.model.script = replies(CALL, 'Hello.');
    const { client, agent, id, send } = await openConversation(rig);
    const { calls } = await send(say('how many?'));
    const error = { error_type: 'internal_error', detail: expect.stringContaining('waiting for approval') };
    expect(await send(say('hello'))).toMatchObject({ stopReason: 'error', error });

    const other = await client.conversations.create({ agent_id: agent.id });
    expect((await converse(client, other.id, { messages: [say('hello')] })).text).toBe('Hello.');
    await expect
      .poll(async () => (await client.runs.list({ agent_id: agent.id, active: true })).items)
      .toEqual([]);
    await expect(client.conversations.cancel(id)).rejects.toMatchObject({ status: 409 });
    expect((await client.conversations.messages.list(id, { limit: 1 })).items.at(-1).tool_calls).toEqual(
      calls,
    );
    expect((await send([answer(calls), say('hello')])).text).toBe('Hello.');
  });

  test('a run outlives its client and locks its conversation until it is cancelled', async () => {
    const held = heldReply('Too late.');
    rig.model.script = held.script;
    const { client, id, send } = await openConversation(rig);
    const stream = await client.conversations.messages.create(id, {
      messages: [say('slow')],
      background: true,
    });
    await expect.poll(() => rig.model.requests).toHaveLength(1);
    const reading = readRun(stream);
    stream.controller.abort();
    expect(await reading).not.toHaveProperty('error');

    const { status, error } = await send(say('hurry')).catch((thrown) => thrown);
    expect(status).toBe(409);
    expect(await client.conversations.cancel(id)).toEqual({ [error.run_id]: 'cancelled' });
    // Letta looks for a cancel when the model next speaks, and at most twice a second.
    await sleep(1000);
    held.release();
    expect((await readRun(await client.runs.messages.stream(error.run_id))).stopReason).toBe('cancelled');
    // Whether the cancelled turn is stored depends on timing: Letta goes on reading the model's answer.
    expect((await send(say('next'))).stopReason).toBe('end_turn');
  });

  test('a background run numbers its events from a ping, and resumes after its end', async () => {
    rig.model.script = () => 'one two three';
    const { client, send } = await openConversation(rig);
    const run = await send(say('count'), { background: true, stream_tokens: true });
    expect(run.events.map((event) => [event.message_type, event.seq_id])).toEqual([
      ['ping', 1],
      ['assistant_message', 2],
      ['assistant_message', 3],
      ['assistant_message', 4],
      ['stop_reason', undefined],
      ['usage_statistics', undefined],
    ]);
    expect((await readRun(await client.runs.messages.stream(run.id, { starting_after: 2 }))).text).toBe(
      ' two three',
    );
    const foreground = await send(say('count'));
    await expect(client.runs.messages.stream(foreground.id)).rejects.toMatchObject({ status: 400 });
  });

  test('an otid replays a background run, even a failed one or in another conversation', async () => {
    const [one, another] = [await openConversation(rig), await openConversation(rig)];
    const message = say('hi', randomUUID());
    const { id } = await one.send(message, { background: true });
    expect((await another.send(message, { background: true })).id).toBe(id);
    expect((await one.send(message)).id).not.toBe(id);

    const doomed = say('hi', randomUUID());
    rig.model.apiKey = 'another';
    await one.send(doomed, { background: true });
    rig.model.apiKey = undefined;
    expect((await one.send(doomed, { background: true })).error).toBeDefined();
    expect(rig.model.requests).toHaveLength(2);
  });

  test.each([
    [{ fault: 'error' }, 'llm_error'],
    [{ fault: 'down' }, 'llm_error'],
    [{ fault: 'rate-limited' }, 'llm_rate_limit'],
    [{ apiKey: 'another' }, 'llm_authentication'],
  ])("a provider's failure (%o) arrives inside the stream as %s", async (trouble, error_type) => {
    const { send } = await openConversation(rig);
    Object.assign(rig.model, trouble);
    expect(await send(say('hi'))).toMatchObject({ stopReason: 'llm_api_error', error: { error_type } });
  });

  test('a conversation keeps its old blocks until it is recompiled, whatever their limit', async () => {
    const { client, agent, id, send } = await openConversation(rig, {
      memory_blocks: [{ label: 'rules', value: 'zebra', limit: 6 }],
    });
    await send(say('one'));
    await client.blocks.update(agent.blocks[0].id, { value: 'giraffe' });
    const attached = await client.blocks.create({ label: 'more', value: 'okapi' });
    await client.agents.blocks.attach(attached.id, { agent_id: agent.id });
    await send(say('two'));
    await client.conversations.recompile(id);
    await send(say('three'));
    const seen = rig.model.requests.map(({ system }) => system.match(/zebra|giraffe|okapi/g).sort());
    expect(seen).toEqual([['zebra'], ['zebra'], ['giraffe', 'okapi']]);
  });

  test('an export is an object without named conversations, and its import is a copy with new blocks', async () => {
    const settings = {
      name: 'original',
      tags: [rig.hashtag],
      memory_blocks: [{ label: 'rules', value: 'zebra' }],
    };
    const { client, agent, send } = await openConversation(rig, settings);
    await send(say('a secret'));
    const exported = await client.agents.exportFile(agent.id);
    expect(exported.agents).toHaveLength(1);
    expect(JSON.stringify(exported)).not.toMatch(/a secret|Counts posts/);
    const { agent_ids } = await client.agents.importFile({
      file: new File([JSON.stringify(exported)], 'agent.af'),
    });
    const copy = await client.agents.retrieve(agent_ids[0], { include: ['agent.tags', 'agent.blocks'] });
    expect(copy).toMatchObject({ name: 'original_copy', tags: [rig.hashtag], blocks: [{ value: 'zebra' }] });
    expect(copy.blocks[0].id).not.toBe(agent.blocks[0].id);
  });
}
