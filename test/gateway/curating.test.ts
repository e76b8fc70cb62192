import { expect, test } from 'vitest';
import { castDoubt } from '../support/doubtful-posts.ts';
import { sharedGateway } from '../support/gateway.ts';

const product = sharedGateway();
const override = (id, json) => product.gateway(`/api/v1/posts/${id}/override`, { json });
const queued = async () => (await product.json('/api/v1/review')).items.map(({ post }) => post.id);

test("the review queue offers each post its author's earlier watches, the guess first", async () => {
  await castDoubt(product, 12);
  const { items } = await product.json('/api/v1/review');
  const followOns = items.filter(({ post }) => post.meta.kind === 'follow-on');
  expect(followOns.length).toBeGreaterThan(0);
  for (const { post, watches } of followOns) expect(watches[0].id).toBe(post.meta.references_post_id);
  for (const { post, watches } of items) expect(watches.filter(({ id }) => id >= post.id)).toEqual([]);
  expect((await product.json('/api/v1/review?offset=1&limit=1')).items).toEqual([items[1]]);
});

test.each([
  ['/api/v1/posts', 400, 'Give a handle or a watch'],
  ['/api/v1/posts?handle=nobody.test', 404, 'no post by nobody.test'],
  ['/api/v1/posts/nothing', 404, 'no post nothing'],
  ['/api/v1/watches/nothing', 404, 'the watch nothing'],
  ['/api/v1/tools/postToBluesky', 404, 'runs only', { json: { text: 'Hello' } }],
  ['/api/v1/tools/movePosts', 422, 'posts', { json: { to: 'nothing' } }],
])('%s is refused with %i and the cause', async (path, status, cause, init = {}) => {
  const answer = await product.gateway(path, init);
  expect([answer.status, await answer.text()]).toEqual([status, expect.stringContaining(cause)]);
});

test('a correction leaves the queue with no model call, is audited, and returns on undo', async () => {
  const [id] = await castDoubt(product, 1);
  const answer = await (
    await override(id, { kind: 'unique-watch', brand: 'Acme and Sons', model: 'No. 1' })
  ).json();
  expect(answer).toMatchObject({ post_ids: [id], reply: expect.stringContaining('Acme and Sons') });
  expect(await queued()).not.toContain(id);
  expect((await product.audit())[0]).toMatchObject({
    actor: 'api',
    changes: expect.arrayContaining([
      { subject: id, before: expect.any(String), after: 'unique-watch Acme and Sons No. 1' },
    ]),
  });

  expect((await product.json('/api/v1/undo', { method: 'POST' })).post_ids).toEqual([id]);
  expect(await queued()).toContain(id);
  expect(product.model.requests).toEqual([]);
});

test('an undo by id reverses that correction alone, once, and the audit log says so', async () => {
  const [mine, theirs] = await castDoubt(product, 2);
  const { entry } = await (await override(mine, { kind: 'event' })).json();
  await override(theirs, { kind: 'event' });
  expect((await (await override(theirs, { kind: 'event' })).json()).entry).toBeNull();
  const undo = () => product.gateway('/api/v1/undo', { json: { entry } });
  expect((await (await undo()).json()).post_ids).toEqual([mine]);
  expect((await undo()).status).toBe(422);
  expect((await product.audit()).slice(0, 3)).toMatchObject([
    { action: 'undo', undoable: false },
    { undoable: true, posts: [{ id: theirs, handle: expect.stringContaining('.example'), shown: true }] },
    { id: entry, undoable: false },
  ]);
});

test('a merge is audited as a merge', async () => {
  await castDoubt(product, 30);
  const { items } = await product.json('/api/v1/review');
  const { watches } = items.find((doubt) => doubt.watches.length > 1);
  const [first, later] = watches
    .slice(0, 2)
    .map(({ id }) => id)
    .sort();
  await product.chat(`merge ${later} into ${first}`);
  expect((await product.audit())[0].summary).toBe(`Merged ${later} into ${first}`);
});

test.each([
  ['3zzzzzzzzzzzz', { kind: 'event' }, 422, 'No post matches'],
  ['3mk', { kind: 'event' }, 422, 'several posts'],
  ['3mkv', { kind: 'follow-on' }, 422, 'earlier post'],
  ['3mkv', { kind: 'clock' }, 400, 'kind'],
])('a correction of %s to %o is refused and changes nothing', async (id, json, status, words) => {
  const audit = await product.audit();
  const response = await override(id, json);
  expect([response.status, (await response.json()).error.message]).toEqual([
    status,
    expect.stringContaining(words),
  ]);
  expect(await product.audit()).toEqual(audit);
});

test('house rules that are written here reach the model', async () => {
  const write = (label) =>
    product.gateway(`/api/v1/memory/${label}`, { method: 'PUT', body: '{"value":"Clocks are other."}' });
  expect((await write('house_rules')).status).toBe(204);
  expect((await write('diary')).status).toBe(400);
  expect(await product.json('/api/v1/memory')).toContainEqual({
    label: 'house_rules',
    value: 'Clocks are other.',
  });
  await product.chat('What are the rules like?');
  expect(product.model.requests[0].system).toContain('Clocks are other.');
});

test('status names each part, and metrics agree with it', async () => {
  const { ok, parts, counts } = await product.json('/api/v1/status');
  expect(ok).toBe(true);
  expect(parts).toMatchObject({
    redis: { state: 'ok' },
    brain: { state: 'ok', name: 'direct' },
    heartbeat: { state: 'ok' },
    ingest: { state: 'ok', lastSuccessAt: expect.stringMatching(/^\d{4}-/) },
    jetstream: { state: 'off' },
    classifier: { state: 'ok', name: 'catalogue' },
    budget: { state: 'ok' },
    channel: { state: 'off' },
  });
  const metrics = await (await product.gateway('/metrics')).text();
  expect(metrics).toContain(`\nwristcheck_posts ${counts.posts}\n`);
  expect(metrics).toContain(`\nwristcheck_posts_to_review ${(await queued()).length}\n`);
  expect(metrics).toContain('route="/api/v1/posts/:id/override",status="422"');
});

test('the OpenAPI document has the routes of the contract, and no dangling reference', async () => {
  const document = await product.json('/openapi.json');
  expect(Object.keys(document.paths)).toEqual(
    expect.arrayContaining([
      '/health',
      '/v1/chat/completions',
      '/api/v1/chat/async',
      '/v1/runs/{id}/approval',
    ]),
  );
  const references = [
    ...JSON.stringify(document).matchAll(/"\$ref":"(?:#\/components\/schemas\/)?([^"]+)"/g),
  ];
  expect(new Set(references.map(([, name]) => name))).toEqual(
    new Set(Object.keys(document.components.schemas)),
  );
});
