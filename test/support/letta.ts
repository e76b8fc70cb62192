import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import express from 'express';
import { agentFileRoutes } from './letta/agent-files.ts';
import { agentRoutes } from './letta/agents.ts';
import { conversationRoutes } from './letta/conversations.ts';
import { Refusal, Store } from './letta/store.ts';

/**
 * Letta 0.16.8 as far as the product uses it, in front of a model from `startModel`. The cases in
 * `letta-protocol-cases.ts` hold it to the real server's behaviour.
 *
 * `env` holds the product's settings. Set `fault` to 'down', 'slow', 'rate-limited', 'error' or 'nonsense' at any
 * time; slow requests go on once it is cleared. `refusal` is a `{ status, body }` for every request.
 * `crash()` orphans every run, as a killed server does. `requests`
 * lists `{ method, path, body }`, and `agents` is a map by id. A request whose `METHOD /path` matches `lacks` gets a 405.
 */
export async function startLetta({
  model,
  apiKey = 'letta-password',
  hasRedis = true,
  lacks,
  pingMs = 50_000,
}) {
  const store = Object.assign(new Store(model, hasRedis), { pingMs });
  const letta = { fault: undefined, requests: [], agents: store.agents, apiKey };

  const app = express().use(express.json({ limit: '20mb' }));
  app.use(async (request, response, next) => {
    letta.requests.push({ method: request.method, path: request.path, body: request.body });
    while (letta.fault === 'slow' && server.listening) await sleep(20);
    if (letta.fault === 'down') return request.socket.destroy();
    if (letta.fault === 'nonsense') return response.type('html').send('<h1>Welcome to nginx</h1>');
    const status = { 'rate-limited': 429, error: 500 }[letta.fault];
    if (letta.refusal) throw new Refusal(letta.refusal.status, '', letta.refusal.body);
    if (status) throw new Refusal(status, `Scripted fault: ${letta.fault}`);
    if (request.path === '/v1/health/') return response.json({ version: '0.16.8', status: 'ok' });
    if (request.get('authorization') !== `Bearer ${letta.apiKey}`) throw new Refusal(401, 'Unauthorized');
    if (lacks?.test(`${request.method} ${request.path}`)) throw new Refusal(405, 'Method Not Allowed');
    next();
  });
  app.use('/v1', agentFileRoutes(store), agentRoutes(store), conversationRoutes(store));
  app.use((_request, response) => response.status(404).json({ detail: 'Not Found' }));
  app.use((error, _request, response, _next) => {
    response.status(error.status ?? 500).json(error.body ?? { detail: error.message });
  });

  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  const url = `http://127.0.0.1:${server.address().port}`;
  function crash() {
    for (const run of store.runs.values()) run.abandon();
    server.closeAllConnections();
  }
  async function stop() {
    server.close();
    crash();
    await once(server, 'close');
  }
  const handles = store.handles();
  const env = { LETTA_BASE_URL: url, LETTA_API_KEY: apiKey, LETTA_MODEL: handles[0] };
  return Object.assign(letta, { url, handles, env, crash, stop });
}
