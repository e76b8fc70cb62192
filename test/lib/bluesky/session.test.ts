import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { pauseAskedFor } from '../../../lib/bluesky/fetch.ts';
import { startBluesky } from '../../support/bluesky.ts';
import { clientFor } from './client-for.ts';

let bluesky;
let env;
beforeEach(async () => {
  bluesky = await startBluesky();
  env = { ...bluesky.env, ...bluesky.login('bot.test') };
  bluesky.post('ann.test', '#art');
});
afterEach(() => {
  vi.useRealTimers();
  return bluesky.stop();
});

const search = async (client) => (await client.searchPosts({ q: '#art', limit: 25 })).posts;
const signIns = () => bluesky.calls('createSession').length;

test('calls at the same moment share one sign-in, and a restart needs none', async () => {
  const saved = {};
  const client = clientFor(env, { saved });
  await Promise.all([search(client), search(client), search(client)]);
  expect(await search(clientFor(env, { saved }))).toHaveLength(1);
  expect(signIns()).toBe(1);
});

test('an expired token is refreshed and saved, without the password', async () => {
  const saved = {};
  const client = clientFor(env, { saved });
  await search(client);
  const before = saved.json;
  bluesky.sessions.expire('access');
  expect(await search(client)).toHaveLength(1);
  expect(saved.json).not.toBe(before);
  expect(signIns()).toBe(1);
});

test('a revoked session leads to one new sign-in', async () => {
  const client = clientFor(env);
  await search(client);
  for (const kind of ['access', 'refresh']) bluesky.sessions.expire(kind);
  expect(await search(client)).toHaveLength(1);
  expect(signIns()).toBe(2);
});

test('an outage during a refresh does not spend a sign-in', async () => {
  const saved = {};
  await search(clientFor(env, { saved }));
  bluesky.sessions.expire('access');
  bluesky.fault('502', { only: 'refreshSession' });
  const client = clientFor(env, { saved });
  await expect(search(client)).rejects.toThrow();
  bluesky.fault(null);
  expect(await search(client)).toHaveLength(1);
  expect(signIns()).toBe(1);
});

test('a refresh that fails keeps the newer tokens that another process has saved', async () => {
  const saved = {};
  const server = clientFor(env, { saved });
  await search(server);
  await search(clientFor(env, { saved }));
  const newer = saved.json;
  bluesky.sessions.expire('access');
  bluesky.fault('502', { only: 'refreshSession' });
  await expect(search(server)).rejects.toThrow();
  expect(saved.json).toBe(newer);
});

test.each(['{broken', '{"did":"did:plc:other","handle":"other.test","accessJwt":"a","refreshJwt":"r"}'])(
  'the saved session %s is passed over',
  async (json) => {
    expect(await search(clientFor(env, { saved: { json } }))).toHaveLength(1);
    expect(bluesky.calls('refreshSession')).toEqual([]);
  },
);

test('a refused password is sent once, however long the process runs', async () => {
  const client = clientFor({ ...env, BLUESKY_PASS: 'not-the-password' });
  for (const days of [0, 1, 2]) {
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + days * 86_400_000 });
    await expect(search(client)).rejects.toThrow('BLUESKY_PASS was refused for bot.test');
  }
  expect(signIns()).toBe(1);
});

test('a sign-in that fails for an outage is tried again, but not at once', async () => {
  vi.useFakeTimers({ toFake: ['Date'] });
  const client = clientFor(env);
  bluesky.fault('502', { times: 1 });
  for (const _ of [1, 2]) await expect(search(client)).rejects.toThrow('Could not sign in');
  vi.advanceTimersByTime(5000);
  expect(await search(client)).toHaveLength(1);
  expect(signIns()).toBe(2);
});

test('an unattended process asks for no second code, and uses the session that a person then makes', async () => {
  bluesky.account('bot.test', { code: 'AAAAA-BBBBB' });
  const saved = {};
  const unattended = clientFor(env, { saved });
  for (const _ of [1, 2]) await expect(search(unattended)).rejects.toThrow('Run "wristcheck login"');
  expect(signIns()).toBe(1);
  await clientFor(env, { saved, askCode: async () => 'AAAAA-BBBBB' }).agent();
  expect(await search(unattended)).toHaveLength(1);
});

test('a short rate limit is waited out, with no call before its end', async () => {
  const client = clientFor(env);
  bluesky.fault('429', { only: 'searchPosts', times: 1, seconds: 1 });
  expect(await search(client)).toHaveLength(1);
  const [refused, next] = bluesky.calls('searchPosts');
  expect(next.at - refused.at).toBeGreaterThanOrEqual(990);
});

test('during a long rate limit nothing is sent, and afterwards calls go on', async () => {
  const client = clientFor(env);
  bluesky.fault('429', { only: 'searchPosts', times: 1, seconds: 300 });
  for (const _ of [1, 2, 3]) await expect(search(client)).rejects.toThrow(/rate-limiting us until 20/);
  expect(bluesky.calls('searchPosts')).toHaveLength(1);
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 302_000 });
  expect(await search(client)).toHaveLength(1);
});

test.each([
  [{ 'retry-after': '289' }, 289_000],
  [{ 'ratelimit-reset': '1000060' }, 60_000],
  [{ 'retry-after': new Date(1_000_090_000).toUTCString() }, 90_000],
  [{ 'ratelimit-reset': '5' }, 1000],
  [{ 'retry-after': 'soon' }, 30_000],
])('the headers %j ask for a pause of %i ms', (headers, pause) => {
  expect(pauseAskedFor(new Headers(headers), 1_000_000_000)).toBe(pause);
});

test('a server that never answers is given up on', async () => {
  bluesky.fault('silent');
  await expect(search(clientFor(bluesky.env, { timeoutMs: 100 }))).rejects.toThrow(
    /Cannot reach .*no answer/,
  );
});

test('with only a service named, posts are read through it and no other host is known', async () => {
  const client = clientFor({ ...env, BLUESKY_APPVIEW_URL: undefined, BLUESKY_JETSTREAM_URL: undefined });
  expect(client.settings).toMatchObject({ appViewUrl: bluesky.url, jetstreamUrls: [] });
  bluesky.route('app.bsky.feed.getPosts', (call, earlier) => call.caller() && earlier(call));
  const uris = [...bluesky.records.keys()];
  expect([...(await client.getPosts(uris)), ...(await client.getPosts(uris))]).toHaveLength(2);
  expect(bluesky.calls('getPosts').map(({ headers }) => 'authorization' in headers)).toEqual([
    false,
    true,
    true,
  ]);
});

test('while signing in fails, posts are read as the public, and where that is refused the sign-in is blamed', async () => {
  const client = clientFor({ ...env, BLUESKY_PASS: 'wrong' });
  const uris = [...bluesky.records.keys()];
  expect(await client.getPosts(uris)).toHaveLength(1);
  bluesky.route('app.bsky.feed.getPosts', ({ caller }) => caller());
  await expect(client.getPosts(uris)).rejects.toThrow('BLUESKY_PASS was refused');
});

test.each([
  ['https://public.api.bsky.app', 'did:web:api.bsky.app#bsky_appview'],
  [undefined, null],
])('with the AppView %s, a search asks the PDS to pass it on to %s', async (BLUESKY_APPVIEW_URL, named) => {
  const real = globalThis.fetch;
  const proxies = {};
  const spy = vi.spyOn(globalThis, 'fetch').mockImplementation((input, init) => {
    const { origin, pathname } = new URL(input.url ?? input);
    expect(origin).toBe(bluesky.url);
    proxies[pathname.split('.').at(-1)] = new Headers(init?.headers ?? input.headers).get('atproto-proxy');
    return real(input, init);
  });
  onTestFinished(() => spy.mockRestore());
  await search(clientFor({ ...env, BLUESKY_APPVIEW_URL }));
  expect(proxies).toEqual({ createSession: null, searchPosts: named });
});
