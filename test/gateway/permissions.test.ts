import { randomUUID } from 'node:crypto';
import { Redis } from 'ioredis';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { agentKeys } from '../../agent/keys.ts';
import { RunStore } from '../../agent/runs/store.ts';
import { TOOLS } from '../../agent/tools/toolbox.ts';
import { createRoutes } from '../../gateway/app.ts';
import { sharedGateway } from '../support/gateway.ts';
import { addOperator } from '../support/operator.ts';

// Who may use each tool and route, written out apart from the code's own table. A new one fails here until it is listed.

const ROLES = ['owner', 'moderator', 'author', 'public', 'heartbeat'];
const TOOLS_OF = {
  owner: `rebuildCanonical reclassifyAll importHistory readMemory editMemory postToBluesky listAgents setPriceSource
    setHashtags postRoundUp sendMessageToAgentAsync sendMessageToAgentAndWait sendMessageToAgentsMatchingTags`,
  'owner moderator':
    'reviewQueue getStatus auditLog removePost blockAuthor unblockAuthor holdPosts listHeld checkNow listOverheard setHero getMissed readInbox answerRequests',
  'owner moderator heartbeat': 'searchHashtag storePost classifyWatch',
  'owner moderator author': 'setOverride clearOverride updateWatch movePosts mergeWatches undo',
  'owner moderator author public': 'findWatches findPosts showPost watchHistory getStats',
};
/** Only an operator has a key, so over HTTP every other role is the public. */
const ROUTES_OF = {
  owner: 'get:/api/v1/memory put:/api/v1/memory/:id',
  'owner moderator': `get:/v1/models get:/v1/models/:id post:/v1/chat/completions post:/v1/responses post:/mcp
    post:/api/v1/chat post:/api/v1/chat/async get:/v1/runs get:/v1/runs/active get:/v1/runs/:id
    get:/v1/runs/:id/messages get:/v1/runs/:id/steps post:/v1/runs/:id/cancel post:/v1/runs/:id/approval
    get:/v1/runs/:id/stream post:/v1/runs/:id/stream get:/api/v1/held get:/api/v1/holds
    get:/api/v1/review get:/api/v1/posts get:/api/v1/posts/:id
    get:/api/v1/watches get:/api/v1/watches/:id get:/api/v1/authors post:/api/v1/tools/:id
    post:/api/v1/posts/:id/override post:/api/v1/undo get:/api/v1/audit get:/api/v1/inbox get:/api/v1/session delete:/api/v1/session
    get:/api/v1/status get:/metrics get:/openapi.json`,
  'owner moderator public': 'get:/health post:/api/v1/session',
};

const expected = (table) =>
  Object.fromEntries(
    Object.entries(table).flatMap(([roles, names]) => names.split(/\s+/).map((name) => [name, roles])),
  );

/** For each item, the roles that `lets` lets through. */
async function walk(names, roles, lets) {
  const rows = names.map(async (name) => {
    const answers = await Promise.all(roles.map((role) => lets(name, role)));
    return [name, roles.filter((_, at) => answers[at]).join(' ')];
  });
  return Object.fromEntries(await Promise.all(rows));
}

const product = sharedGateway();
const keys = {};
let redis;
beforeAll(async () => {
  redis = new Redis(product.redisUrl);
  for (const role of ['owner', 'moderator']) keys[role] = (await addOperator(product, role, role)).key;
});
afterAll(() => redis.disconnect());

test('each tool runs for its roles, and for no other', async () => {
  const store = new RunStore(redis, agentKeys('wristcheck-sample:'), 600);
  const [{ id: agent }] = (await product.json('/v1/models')).data;
  // Queued as another replica would, since most roles have no way to name a tool. No tool takes the argument.
  async function lets(tool, role) {
    const id = `run-${randomUUID()}`;
    const caller = { id: role, role, name: role };
    const request = { caller, channel: 'api', message: tool, command: { tool, args: { nonsense: 1 } } };
    await store.create({ id, agent, conversation: id, createdAt: new Date().toISOString(), request });
    await expect.poll(async () => (await store.get(id)).status, { interval: 500 }).toBe('completed');
    const { content } = (await store.events(id)).find(({ type }) => type === 'tool_result');
    return !JSON.parse(content).forbidden;
  }
  const names = TOOLS.map(({ name }) => name);
  expect(await walk(names, ROLES, lets)).toEqual(expected(TOOLS_OF));
});

test.each(['key', 'session'])('each route answers its roles by %s, and no other', async (way) => {
  async function authorization(key) {
    if (way === 'key') return `Bearer ${key}`;
    return `Session ${(await product.json('/api/v1/session', { json: { key } })).token}`;
  }
  const credentials = {
    owner: await authorization(keys.owner),
    moderator: await authorization(keys.moderator),
  };
  async function lets(name, role) {
    const [, method, path] = /^(\w+):(.*)/.exec(name);
    // Signing out must not end the session that the other routes are tried with.
    const own = method === 'delete' && keys[role] ? await authorization(keys[role]) : credentials[role];
    const { status } = await product.gateway(path.replace(':id', 'none'), {
      method: method.toUpperCase(),
      headers: { authorization: own ?? '' },
      body: method === 'get' ? undefined : '[]',
    });
    expect(status).toBeLessThan(500);
    return status !== 401 && status !== 403;
  }
  const names = createRoutes().map(({ method, path }) => `${method}:${path}`);
  expect(await walk(names, ['owner', 'moderator', 'public'], lets)).toEqual(expected(ROUTES_OF));
});
