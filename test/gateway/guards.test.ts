import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { createRoutes } from '../../gateway/app.ts';
import { LIMITS } from '../../gateway/limits.ts';
import { sharedGateway, user, withClient } from '../support/gateway.ts';
import { API_KEY, startProduct } from '../support/product.ts';
import { startRedis } from '../support/redis.ts';

const product = sharedGateway({ LOG_LEVEL: 'debug' });
const refusalOf = async (response) => ({ status: response.status, ...(await response.json()).error });
const signIn = (json, at = product) =>
  fetch(`${at.gatewayUrl}/api/v1/session`, { method: 'POST', body: JSON.stringify(json) });

describe('the key', () => {
  test('every route but /health needs it, and so does a route that does not exist', async () => {
    for (const { method, path } of [...createRoutes(), { method: 'get', path: '/nothing' }]) {
      const { status } = await fetch(product.gatewayUrl + path.replace(':id', 'x'), { method });
      expect([path, status]).toEqual([path, path === '/health' ? 200 : 401]);
    }
    expect(await (await fetch(`${product.gatewayUrl}/health`)).text()).toBe('ok');
  });

  test.each([
    [{ authorization: `bearer ${API_KEY}` }, 200],
    [{ authorization: 'Bearer placeholder', 'x-api-key': API_KEY }, 200],
    [{ authorization: `Bearer ${API_KEY}x` }, 401],
    [{ authorization: `Bearer ${API_KEY.slice(0, -1)}` }, 401],
    [{ authorization: `Session ${API_KEY}` }, 401],
    [{ 'x-api-key': '' }, 401],
  ])('%o gets %i', async (headers, status) => {
    expect((await fetch(`${product.gatewayUrl}/v1/models`, { headers })).status).toBe(status);
  });

  test('a session stands in for it until it is ended', async () => {
    const headers = { authorization: `Session ${(await (await signIn({ key: API_KEY })).json()).token}` };
    expect((await product.gateway('/api/v1/status', { headers })).status).toBe(200);
    expect((await product.gateway('/api/v1/session', { method: 'DELETE', headers })).status).toBe(204);
    expect((await product.gateway('/api/v1/status', { headers })).status).toBe(401);
  });

  test('too many wrong ones shut out that browser, the right key included, and no other', async () => {
    const tries = Array.from({ length: LIMITS.wrongKeysPerMinute + 5 }, () =>
      signIn({ key: 'guess', client: 'a' }),
    );
    const statuses = (await Promise.all(tries)).map(({ status }) => status);
    expect(statuses.filter((status) => status === 401)).toHaveLength(LIMITS.wrongKeysPerMinute);
    expect((await signIn({ key: API_KEY, client: 'a' })).status).toBe(429);
    expect((await signIn({ key: API_KEY, client: 'b' })).status).toBe(201);
  });

  test('gets a new browser in, whatever others have tried, in its name or in their own', async () => {
    const tries = Array.from({ length: LIMITS.wrongKeysPerMinuteInAll + 1 }, (_, at) => at);
    await Promise.all(tries.map((at) => signIn({ key: 'guess', client: `stranger ${at}` })));
    const body = JSON.stringify({ key: 'guess', client: 'operator' });
    const fromPage = { method: 'POST', body, headers: { origin: 'http://stranger.example' } };
    await Promise.all(tries.map(() => fetch(`${product.gatewayUrl}/api/v1/session`, fromPage)));
    expect((await signIn({ key: API_KEY, client: 'operator' })).status).toBe(201);
  });

  test('is in no log line', () => {
    expect(product.stdout + product.stderr).not.toContain(API_KEY);
  });
});

describe('limits', () => {
  const complete = (body) => product.gateway('/v1/chat/completions', { method: 'POST', body });
  const saying = (length) => JSON.stringify({ messages: [user('a '.repeat(length).slice(0, length))] });

  test('a message at the limit is a turn, and one character more is refused', async () => {
    expect((await complete(saying(LIMITS.messageCharacters))).status).toBe(200);
    expect(await refusalOf(await complete(saying(LIMITS.messageCharacters + 1)))).toMatchObject({
      status: 400,
      code: 'message_too_long',
      message: expect.stringContaining(`${LIMITS.messageCharacters}`),
    });
  });

  test('a body over the limit is a 413', async () => {
    expect(await refusalOf(await complete(saying(LIMITS.bodyBytes)))).toMatchObject({
      status: 413,
      code: 'body_too_large',
    });
  });

  test.each(['{"messages": [', 'null', '[]', '"stats"', ''])('the body %j is a 400', async (body) => {
    expect(await refusalOf(await complete(body))).toMatchObject({
      status: 400,
      type: 'invalid_request_error',
    });
  });

  test('deep nesting in a field that is ignored does no harm', async () => {
    const nest = `${'['.repeat(100_000)}${']'.repeat(100_000)}`;
    expect(
      (await complete(`{"messages":[{"role":"system","x":${nest}},{"role":"user","content":"stats"}]}`))
        .status,
    ).toBe(200);
  });

  test.each([
    [`/v1/runs?limit=${LIMITS.pageSize + 1}`, 'limit'],
    ['/v1/runs?status=finished', 'status.0'],
    ['/api/v1/audit?limit=0', 'limit'],
    ['/api/v1/review?offset=-1', 'offset'],
    ['/v1/runs/x/stream?starting_after=abc', 'starting_after'],
    ['/v1/models/%E0', null],
  ])('%s is a 400 that names %s', async (path, param) => {
    expect(await refusalOf(await product.gateway(path))).toMatchObject({ status: 400, param });
  });

  test('the wrong method is told the right one', async () => {
    const response = await product.gateway('/v1/runs/x/cancel');
    expect([response.status, response.headers.get('allow')]).toEqual([405, 'POST']);
  });

  test("past the rate a client is told when to return, and a stranger's cookies and keys spend none of it", async () => {
    const limited = await startProduct({ RATE_LIMIT_PER_MINUTE: '3' }, { role: 'agent' });
    onTestFinished(() => limited.stop());
    const statuses = async (path, headers) =>
      (await Promise.all([1, 2, 3, 4].map(() => limited.gateway(path, { headers }))))
        .map(({ status }) => status)
        .sort();
    expect(await statuses('/v1/models', { authorization: 'Session forged' })).toEqual([401, 401, 401, 401]);
    expect(await statuses('/v1/models', { authorization: 'Bearer guess' })).toEqual([401, 401, 401, 429]);
    expect(await statuses('/v1/models')).toEqual([200, 200, 200, 429]);
    expect(await statuses('/health')).toEqual([200, 200, 200, 200]);

    const refused = await limited.gateway('/v1/models', { headers: { 'x-forwarded-for': 'someone-else' } });
    expect(Number(refused.headers.get('retry-after'))).toBeGreaterThan(0);
    expect(await refusalOf(refused)).toMatchObject({ status: 429, type: 'rate_limit_error' });
  });
});

describe('when Redis fails', () => {
  const own = {};
  beforeAll(async () => {
    own.redis = await startRedis();
    own.product = withClient(await startProduct({ REDIS_URL: own.redis.url }, { role: 'agent' }));
  });
  afterAll(() => own.product.stop());
  const correct = () =>
    own.product.gateway('/v1/chat/completions', { json: { messages: [user('mark 3mkv as event')] } });

  test('a full one is named, and the message works once there is room', async () => {
    await own.redis.client.config('SET', 'maxmemory', '1');
    expect(await refusalOf(await correct())).toMatchObject({ status: 507, code: 'redis_full' });
    await own.redis.client.config('SET', 'maxmemory', '0');
    expect((await correct()).status).toBe(200);
  });

  test('a stopped one is a 503, while status and metrics still say so', async () => {
    await own.redis.stop();
    await expect.poll(async () => (await own.product.gateway('/health')).status).toBe(503);
    expect(await refusalOf(await correct())).toMatchObject({ status: 503, code: 'redis_unavailable' });
    expect(await own.product.json('/api/v1/status')).toMatchObject({
      ok: false,
      parts: { redis: { state: 'failing' } },
    });
    expect(await (await own.product.gateway('/metrics')).text()).toContain(
      'wristcheck_part_up{part="redis"} 0',
    );
  });
});
