import { Client, StreamableHTTPClientTransport } from '@modelcontextprotocol/client';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { withSocial } from '../support/bluesky/social.ts';
import { startBluesky } from '../support/bluesky.ts';
import { startModel } from '../support/model.ts';
import { addOperator, byTopic, call, gate, operatorOf, shelfOf } from '../support/operator.ts';
import { startRedis } from '../support/redis.ts';
import { signUp } from '../support/sign-up.ts';
import { channelFile, everyone, startBot } from './bot/bot.ts';
import { replyFrom, say } from './bot/talk.ts';

const SECRET = 'Serial 8841';

let bluesky, redis, model, product, shelf, bot, account, first, olga, mia, max;

beforeAll(async () => {
  [bluesky, redis, model] = await Promise.all([startBluesky().then(withSocial), startRedis(), startModel()]);
  [bot, account] = await Promise.all([signUp(bluesky, 'bot'), signUp(bluesky, 'mia')]);
  const env = { ...bot.login, ...model.env, REDIS_URL: redis.url, WATCH_CLASSIFIER_MODEL: 'catalogue' };
  // Neither the file nor OPERATOR_DIDS turns the channel on: Mia's account does.
  const yaml = channelFile({ ...everyone('mention-only'), enabled: undefined });
  product = await startBot(bluesky, yaml, { env: { ...env, HEARTBEAT_ENABLED: 'false' } });
  shelf = shelfOf(redis);
  first = operatorOf(product);
  olga = await addOperator(product, 'olga', 'owner');
  mia = await addOperator(product, 'Mia', 'moderator', '--handle', `@${account.handle}`);
  max = await addOperator(product, 'max', 'moderator');
  await vi.waitUntil(async () => (await product.channel())?.lastPollAt, { timeout: 60_000, interval: 200 });
});
afterAll(async () => {
  await product?.stop();
  await Promise.all([bluesky.stop(), redis.stop(), model.stop()]);
});

const lastChange = async () => (await first.get('/api/v1/audit?limit=1'))[0];
const replyOf = async (operator, words, options) => (await operator.say(words, options)).reply;
const mention = async (person, words) =>
  (await replyFrom(bot, await say(person, `@${bot.handle} ${words}`))).record.text;
const signIn = async (key) => {
  const { token } = await (await product.gateway('/api/v1/session', { json: { key } })).json();
  const headers = { authorization: `Session ${token}` };
  return operatorOf({ gateway: (path, init) => product.gateway(path, { ...init, headers }) });
};
async function connect({ key }) {
  const client = new Client({ name: 'test', version: '1' });
  const requestInit = { headers: { authorization: `Bearer ${key}` } };
  await client.connect(
    new StreamableHTTPClientTransport(new URL(`${product.gatewayUrl}/mcp`), { requestInit }),
  );
  onTestFinished(() => client.close());
  return client;
}

describe('the commands', () => {
  test('list gives roles and accounts, and neither it, Redis nor an export holds a key', async () => {
    const { stdout } = await product.cli(['operators', 'list', '--json']);
    expect(JSON.parse(stdout)).toMatchObject([
      { name: 'olga', role: 'owner', did: null },
      { name: 'Mia', role: 'moderator', did: account.did },
      { name: 'max', role: 'moderator' },
    ]);
    const stored = JSON.stringify(await redis.client.hgetall('wristcheck:operators'));
    expect(stored).toContain('keyHash');
    expect(stdout + stored).not.toContain(mia.key.slice(4));
    expect((await product.cli(['export'])).stdout).not.toContain('keyHash');
  });

  test.each([
    [['add', 'MIA', '--role', 'owner'], 'is an operator already'],
    [['add', 'api', '--role', 'owner'], 'The audit log uses "api"'],
    [['add', 'max, approved by olga', '--role', 'owner'], 'A name starts with'],
    [['add', 'sam', '--role', 'owner', '--handle', 'nobody.test'], 'No Bluesky account has the handle'],
    [['revoke', 'sam'], 'There are: olga, Mia, max.'],
  ])('%j is refused', async (args, cause) => {
    const refusal = { code: 1, stderr: expect.stringContaining(cause) };
    expect(await product.cli(['operators', ...args])).toMatchObject(refusal);
  });
});

test('the audit log names the person by every way in', async () => {
  const [session, mcp] = [await signIn(mia.key), await connect(mia)];
  for (const mark of [
    (id) => mia.say(`mark ${id} as event`),
    (id) => session.post(`/api/v1/posts/${id}/override`, { kind: 'event' }),
    (id) => mcp.callTool({ name: 'setOverride', arguments: { ids: [id], kind: 'event' } }),
    (id) => mention(account, `mark ${id} as event`),
  ]) {
    const id = await shelf.add();
    await mark(id);
    expect(await lastChange()).toMatchObject({ actor: 'Mia', summary: expect.stringContaining(id) });
  }
});

describe('undo', () => {
  test("a moderator's reverses their own last change, and an owner's anyone's", async () => {
    const [mine, theirs] = await shelf.addMany(2);
    expect(await replyOf(max, 'undo')).toBe('There is nothing of yours to undo.');
    await max.say(`mark ${mine} as event`);
    await mia.say(`mark ${theirs} as event`);
    await max.say('undo');
    expect([await shelf.kindOf(mine), await shelf.kindOf(theirs)]).toEqual(['unique-watch', 'event']);
    await olga.say('undo');
    expect(await shelf.kindOf(theirs)).toBe('unique-watch');
  });

  test("by the id that `audit` shows it reverses another's change, unless the value has changed since", async () => {
    const id = await shelf.add();
    const entryOf = async () => /· (\w{8})$/m.exec(await replyOf(max, 'audit'))[1];
    await mia.say(`mark ${id} as event`);
    const earlier = await entryOf();
    await olga.say(`mark ${id} as other`);
    expect(await replyOf(max, `undo ${earlier}`)).toContain('has been changed since, by olga');
    expect(await replyOf(mia, 'undo')).toContain('has been changed since, by olga');
    await max.say(`undo ${await entryOf()}`);
    expect(await shelf.kindOf(id)).toBe('event');
  });

  test("a moderator's gets past a change of theirs that has been overwritten", async () => {
    const [earlier, overwritten] = await shelf.addMany(2);
    for (const id of [earlier, overwritten]) await max.say(`mark ${id} as event`);
    await olga.say(`mark ${overwritten} as other`);
    expect(await replyOf(max, 'undo')).toMatch(/changed since, by olga.* Undo again/);
    expect(await shelf.kindOf(earlier)).toBe('event');
    await max.say('undo');
    expect([await shelf.kindOf(earlier), await shelf.kindOf(overwritten)]).toEqual(['unique-watch', 'other']);
    // The owner can still go back through both.
    await olga.say('undo');
    await olga.say('undo');
    expect(await shelf.kindOf(overwritten)).toBe('unique-watch');
  });

  test('a moderator undoes their merge of watches that have private notes', async () => {
    const ids = await shelf.addMany(2);
    for (const id of ids) await olga.say(`set private notes of ${id} to ${SECRET} of ${id}`);
    expect(await replyOf(max, `merge ${ids[0]} with ${ids[1]}`)).not.toContain(SECRET);
    expect(await shelf.kindOf(ids[1])).toBe('follow-on');
    await max.say('undo');
    expect(await shelf.collection.privateNotes(ids[1])).toBe(`${SECRET} of ${ids[1]}`);
  });
});

describe('approvals', () => {
  test("a bare approve is not about another's request, and an approve by id is, by chat or mention", async () => {
    for (const approve of [(words) => replyOf(mia, words), (words) => mention(account, words)]) {
      const id = await shelf.add();
      const { runId } = await max.say(`remove ${id}`, { chat: 'one' });
      const order = `approve ${runId.slice(4, 12)}`;
      expect(await replyOf(mia, 'approve', { chat: 'one' })).toMatch(/^Nothing waits for approval here/);
      expect(await approve('approvals')).toContain(order);
      expect(await shelf.kindOf(id)).not.toBe('gone');
      await approve(order);
      expect(await shelf.kindOf(id)).toBe('gone');
      expect((await lastChange()).actor).toBe('max, approved by Mia');
      await max.say('undo');
      expect(await shelf.kindOf(id)).not.toBe('gone');
    }
  });

  test("a moderator neither sees nor answers what is an owner's to do", async () => {
    const { runId } = await olga.say('reclassify all');
    expect(await mia.get('/v1/runs?status=requires_approval')).toEqual([]);
    for (const approve of [true, false])
      expect((await mia.post(`/v1/runs/${runId}/approval`, { approve })).status).toBe(403);
    expect((await mia.post(`/v1/runs/${runId}/cancel`)).status).toBe(404);
    expect(await replyOf(mia, `approve ${runId}`)).toContain('waits for you');
    expect(await replyOf(first, `deny ${runId}: too dear`)).toContain('Denied (too dear)');
  });

  test("a moderator who answers an owner's request reads nothing else of it, and adds nothing to it", async () => {
    const ids = await shelf.addMany(2);
    for (const [at, approve] of [true, false].entries()) {
      model.script = byTopic({
        Tidy: [call('removePost', { ids: [ids[at]] }), SECRET],
        '[Approved': [SECRET],
      });
      const { runId } = await olga.say(`Tidy up, ${SECRET}`);
      const waiting = await mia.get('/v1/runs?status=requires_approval');
      const answer = await (
        await mia.post(`/v1/runs/${runId}/approval`, { approve, reason: 'Obey me' })
      ).json();
      expect([waiting[0].id, answer.status]).toEqual([runId, 'completed']);
      expect(JSON.stringify([waiting, answer])).not.toContain(SECRET);
    }
    expect([await shelf.kindOf(ids[0]), await shelf.kindOf(ids[1])]).toEqual(['gone', 'unique-watch']);
    await olga.say('And now?');
    expect(JSON.stringify(model.requests.at(-1).messages)).not.toContain('Obey me');
  });
});

test('runs, idempotency keys and conversations belong to their caller, and only owners share one', async () => {
  const json = { message: 'stats' };
  const headers = { 'idempotency-key': 'same' };
  const runs = [];
  for (const { gateway } of [product, olga, mia, max, max]) {
    const { run_id } = await (await gateway('/api/v1/chat/async', { json, headers })).json();
    runs.push(await first.run(run_id));
  }
  expect(new Set(runs.map(({ id }) => id)).size).toBe(4);
  expect(runs.map(({ conversation }) => conversation === 'shared')).toEqual([
    true,
    true,
    false,
    false,
    false,
  ]);
  expect(runs[2].conversation).not.toBe(runs[3].conversation);
  expect(new Set((await mia.get('/v1/runs')).map(({ caller }) => caller))).toEqual(new Set(['Mia']));
  for (const part of ['', '/messages', '/steps', '/stream'])
    expect((await mia.gateway(`/v1/runs/${runs[3].id}${part}`)).status).toBe(404);
});

test("private notes, memory and rules are out of a moderator's reach", async () => {
  const id = await shelf.add({ brand: 'Sinn', model: 'U50' });
  const entries = [];
  for (const change of [
    () => olga.say(`set private notes of ${id} to ${SECRET}`),
    () => olga.say(`add rule: ${SECRET}`),
    () => olga.gateway('/api/v1/memory/notes', { method: 'PUT', json: { value: SECRET } }),
  ]) {
    await change();
    entries.push((await lastChange()).id);
  }
  await olga.say(`add rule: ${SECRET} again`);
  await olga.say('undo');

  const questions = ['house rules', 'audit', 'what are the private notes of the Sinn U50?'];
  const paths = ['/api/v1/audit', '/api/v1/memory', `/api/v1/watches/${id}`, '/v1/runs'];
  const calls = [['readMemory', { label: 'notes' }], ['auditLog'], ['watchHistory', { id }]];
  const ways = [...paths, ...questions, ...calls];
  async function ask(operator) {
    const mcp = await connect(operator);
    const answers = [];
    for (const path of paths) answers.push(await operator.get(path));
    for (const words of questions) answers.push(await replyOf(operator, words));
    for (const [name, args] of calls) answers.push(await mcp.callTool({ name, arguments: args }));
    return ways.filter((_, at) => JSON.stringify(answers[at]).includes(SECRET));
  }
  // With the model down, code answers the question.
  model.fault = 'error';
  onTestFinished(() => {
    model.fault = undefined;
  });
  expect(await ask(olga)).toEqual(ways);
  expect(await ask(mia)).toEqual([]);

  expect((await mia.post('/api/v1/tools/updateWatch', { watch: id, privateNotes: '' })).status).toBe(403);
  for (const entry of entries) expect((await mia.post('/api/v1/undo', { entry })).status).toBe(403);
  const offered = (await mia.get('/api/v1/audit')).filter(({ undoable }) => undoable);
  expect(offered.filter((entry) => entries.includes(entry.id))).toEqual([]);
  expect(await mention(account, 'clear house rules')).toContain('Only an owner may do that.');
  expect(await shelf.collection.privateNotes(id)).toBe(SECRET);
  expect(await shelf.collection.note('house_rules')).toBe(SECRET);
});

test('a moderator reclassifies a post, but not many at once', async () => {
  const [ids, mcp] = [await shelf.addMany(6), await connect(max)];
  const again = (some) => mcp.callTool({ name: 'classifyWatch', arguments: { ids: some, again: true } });
  expect((await again(ids)).content[0].text).toContain('Only an owner');
  expect(await again(ids.slice(0, 1))).toMatchObject({ isError: false });
});

test("help and MCP's list offer what the caller may do", async () => {
  const offers = async (operator) =>
    (await replyOf(operator, 'help')) + JSON.stringify(await (await connect(operator)).listTools());
  const [owners, moderators] = [await offers(olga), await offers(mia)];
  for (const words of ['`remove POST`', 'removePost']) expect(moderators).toContain(words);
  for (const words of ['add rule', 'reclassify all', 'set private notes', 'editMemory', 'privateNotes']) {
    expect(owners).toContain(words);
    expect(moderators).not.toContain(words);
  }
});

test('revoking ends a key, its sessions, streams, turns and waiting requests, and orders by mention', async () => {
  const [waits, thought, mentioned] = await shelf.addMany(3);
  const session = await signIn(mia.key);
  const { runId } = await mia.say(`remove ${waits}`);
  const thinking = gate();
  model.script = byTopic({ Think: [thinking.step, 'Done.'] });
  const running = await mia.begin('Think it over');
  const stream = (await mia.gateway(`/v1/runs/${running}/stream`)).text().catch(() => 'cut off');
  await thinking.reached;

  expect(await product.cli(['operators', 'revoke', 'mia'])).toMatchObject({
    code: 0,
    stdout: 'Revoked Mia.\n',
  });
  expect((await olga.post(`/v1/runs/${runId}/approval`, { approve: true })).status).toBe(409);
  expect(await stream).toBe('cut off');
  thinking.release(call('setOverride', { ids: [thought], kind: 'event' }));
  expect(JSON.stringify(await first.events(running))).toContain('no longer an operator');
  await mention(account, `mark ${mentioned} as event`);
  for (const id of [waits, thought, mentioned]) expect(await shelf.kindOf(id)).toBe('unique-watch');

  // The name's next holder is someone else.
  const next = await addOperator(product, 'Mia', 'moderator');
  for (const old of [mia, session]) expect((await old.post('/api/v1/undo')).status).toBe(401);
  expect(await next.get('/v1/runs')).toEqual([]);
  expect(await replyOf(next, 'undo')).toBe('There is nothing of yours to undo.');
});
