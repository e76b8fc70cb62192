import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { appViewRoutes } from './bluesky/app-view.ts';
import { nextMicros } from './bluesky/ids.ts';
import { startJetstream } from './bluesky/jetstream.ts';
import { pdsRoutes } from './bluesky/pds.ts';
import { XrpcRefusal } from './bluesky/refusal.ts';
import { Sessions } from './bluesky/sessions.ts';
import { PASSWORD, World } from './bluesky/world.ts';
import { sendEndlessly } from './endless.ts';

export { PASSWORD, XrpcRefusal };

export const PIXEL = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNkYPhfDwAChwGA60e6kgAAAABJRU5ErkJggg==',
  'base64',
);
const NONSENSE = ['<html><h1>Service notice</h1></html>', '{"posts":[{"uri":', '{"posts":"none"}', 'null'];

/**
 * A PDS, an AppView and a Jetstream on loopback, which answer as the recordings in test/fixtures/bluesky do.
 * The result is the `World` (account, post, edit, delete, label, rename, setActive, setProfile, put, records, emit)
 * with the fields below. test/bluesky/contract-cases.ts holds it to the real servers' behaviour.
 */
export async function startBluesky() {
  const server = createServer((request, response) =>
    answer(request, response).catch(() => response.destroy()),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${server.address().port}`;

  const events = [];
  const streams = [await startJetstream(events)];
  const world = new World(url, (fields) => {
    const event = { did: fields.did, time_us: nextMicros(), ...fields };
    events.push(event);
    for (const stream of streams) stream.broadcast(event);
  });
  const sessions = new Sessions();
  const routes = { ...appViewRoutes(world), ...pdsRoutes(world, sessions) };
  const requests = [];
  let fault = null;

  function faultFor(method) {
    if (!fault || (fault.only && !method.endsWith(fault.only)) || fault.after-- > 0 || fault.times-- <= 0)
      return {};
    return fault;
  }

  async function answer(request, response) {
    const { pathname, searchParams: params } = new URL(request.url, url);
    const send = (status, text, headers) =>
      response.writeHead(status, { 'content-type': 'application/json; charset=utf-8', ...headers }).end(text);
    if (pathname.startsWith('/img/')) return send(200, PIXEL, { 'content-type': 'image/png' });

    const { headers } = request;
    const method = pathname.replace('/xrpc/', '');
    const bytes = await buffer(request);
    const body = headers['content-type']?.includes('json') ? JSON.parse(bytes) : bytes;
    const call = { method, params, body, headers, at: Date.now() };
    requests.push(call);

    const { kind, seconds } = faultFor(method);
    if (kind === 'silent') return;
    if (kind === 'down') return response.destroy();
    if (kind === 'endless') return sendEndlessly(response);
    if (kind === 'nonsense') return send(200, NONSENSE[requests.length % NONSENSE.length]);
    if (kind === 'empty' && method.endsWith('Posts')) return send(200, '{"posts":[]}');
    if (kind === 'slow') await sleep(seconds * 1000);
    try {
      if (kind === '429') throw rateLimited(seconds);
      if (kind === '502') throw new XrpcRefusal(502, 'UpstreamFailure');
      if (!routes[method]) throw new XrpcRefusal(501, 'MethodNotImplemented');
      const caller = (tokenKind) => sessions.accountFor(headers.authorization, tokenKind);
      if (headers.authorization && !method.endsWith('refreshSession')) caller();
      const result = await routes[method]({ ...call, caller });
      return result ? send(200, JSON.stringify(result)) : response.end();
    } catch (error) {
      const { status = 500, error: name = 'InternalServerError', message } = error;
      return send(status, JSON.stringify({ error: name, message }), error.headers);
    }
  }

  return Object.assign(world, {
    /** The product's settings for this network. */
    env: { BLUESKY_SERVICE_URL: url, BLUESKY_APPVIEW_URL: url, BLUESKY_JETSTREAM_URL: streams[0].url },
    /** Makes the account, and gives the settings that sign in to it. */
    login: (handle) => ({ BLUESKY_IDENT: handle, BLUESKY_PASS: world.account(handle).password }),
    jetstream: streams[0],
    sessions,
    requests,
    /** The requests to one method, named by its last word. */
    calls: (name) => requests.filter(({ method }) => method.endsWith(`.${name}`)),

    /** Another host with the same events. */
    async addJetstream() {
      streams.push(await startJetstream(events));
      return streams.at(-1);
    },

    /** Adds or wraps a method. `handler({params, body, headers, caller}, earlierHandler)`; `caller()` needs a login. */
    route(method, handler) {
      const earlier = routes[method];
      routes[method] = (call) => handler(call, earlier);
    },

    /** Makes these methods unknown, as on a server that lacks them. */
    without(...methods) {
      for (const method of methods) delete routes[method];
    },

    /**
     * `slow` or `429` (for `seconds`), `down`, `502`, `silent`, `nonsense`, `endless`, `empty` (a sick AppView), or null to mend.
     * It strikes the methods that end in `only`, `times` times, `after` that many good answers.
     * The stream has its own: `jetstream.fault(kind)`.
     */
    fault(kind, { only, after = 0, times = Number.POSITIVE_INFINITY, seconds = 1 } = {}) {
      fault = kind && { kind, only, after, times, seconds };
    },

    async stop() {
      server.close();
      server.closeAllConnections();
      await Promise.all(streams.map((stream) => stream.stop()));
    },
  });
}

function rateLimited(seconds) {
  return new XrpcRefusal(429, 'RateLimitExceeded', 'Rate Limit Exceeded', {
    'ratelimit-limit': '3000',
    'ratelimit-policy': '3000;w=300',
    'ratelimit-remaining': '0',
    'ratelimit-reset': `${Math.ceil(Date.now() / 1000 + seconds)}`,
  });
}
