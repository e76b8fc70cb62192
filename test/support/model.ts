import { once } from 'node:events';
import express from 'express';
import { FORMATS } from './model-formats.ts';

/**
 * A scripted model on loopback that speaks Chat Completions, Responses and Anthropic's API, each plain and streamed.
 *
 * `script(request)` gets `{ api, model, system, messages, tools, schema, body }`, where `tools` holds names and a message
 * is `{ role: 'user' | 'assistant' | 'tool', text, calls?, name?, pictureUrl?, pictureUrls? }`. It returns (or resolves to) a
 * string, or `{ text?, reasoning?, calls?: [{ name, arguments }], stop?: 'length' | 'refusal' }`.
 *
 * Change `script`, `fault` ('down', 'slow', 'rate-limited', 'error', 'nonsense') or `apiKey` at any time.
 * More messages than `window` are refused, and with `responsesOnly` so is Chat Completions.
 * Slow requests are answered once the fault is cleared. `requests` lists every completion asked for.
 */
export async function startModel({ script = () => 'Done.', models = ['scripted'], apiKey } = {}) {
  const model = { script, models, apiKey, fault: undefined, requests: [] };
  let callCount = 0;

  async function answer(request, http, response) {
    if (model.responsesOnly && request.api === 'openai') {
      return void refuse(
        response,
        400,
        'Function tools are not supported here. Please use /v1/responses instead.',
      );
    }
    model.requests.push(request);
    while (model.fault === 'slow' && !response.destroyed) await new Promise((wake) => setTimeout(wake, 20));
    if (model.fault === 'down') return void http.socket.destroy();
    if (model.fault === 'nonsense') return void response.type('html').send('<h1>Welcome to nginx</h1>');
    const status = { 'rate-limited': 429, error: 500 }[model.fault];
    if (status) return void refuse(response, status, `Scripted fault: ${model.fault}`);
    if (request.messages.length > model.window) return void refuse(response, 400, 'Context length exceeded');

    const reply = await model.script(request);
    const { text = '', reasoning, calls = [], stop } = typeof reply === 'string' ? { text: reply } : reply;
    return {
      text,
      reasoning,
      stop,
      calls: calls.map((call) => ({ id: `call_${++callCount}`, arguments: {}, ...call })),
      input: Math.ceil(JSON.stringify(request.body).length / 4),
      output: Math.ceil(JSON.stringify(reply).length / 4),
    };
  }

  const app = express().use(express.json({ limit: '20mb' }));
  app.use((request, response, next) => {
    // An idle connection that Letta forgets can make one of its later requests hang.
    response.set('connection', 'close');
    const key = request.get('x-api-key') ?? request.get('authorization')?.replace('Bearer ', '');
    if (model.apiKey && key !== model.apiKey) return refuse(response, 401, `Incorrect API key: ${key}`);
    next();
  });
  app.get('/v1/models', (request, response) => {
    if (model.fault === 'down') return request.socket.destroy();
    if (!model.models) return refuse(response, 404, 'Not found');
    response.json({ object: 'list', data: model.models.map((id) => ({ id, object: 'model' })) });
  });
  // LM Studio's listing, from which Letta's App Server learns that a model can see.
  app.get('/api/v0/models', (_request, response) =>
    response.json({ data: [{ id: 'sighted', type: 'vlm' }] }),
  );
  for (const [path, { read, write }] of Object.entries(FORMATS)) {
    app.post(path, async (request, response) => {
      const reply = await answer(read(request.body), request, response);
      if (reply) write(reply, request.body, response);
    });
  }

  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  const origin = `http://127.0.0.1:${server.address().port}`;
  async function stop() {
    server.close().closeAllConnections();
    await once(server, 'close');
  }
  /** `url` is for OPENAI_BASE_URL, `origin` for ANTHROPIC_BASE_URL. `env` chooses the direct brain. */
  return Object.assign(model, {
    origin,
    url: `${origin}/v1`,
    env: { OPENAI_BASE_URL: `${origin}/v1` },
    stop,
  });
}

/** A script that gives these replies in order, and then repeats the last. */
export function replies(...list) {
  let next = 0;
  return () => list[Math.min(next++, list.length - 1)];
}

function refuse(response, status, message) {
  // The SDKs heed this header, so their retries cost a test no time.
  response
    .status(status)
    .set('retry-after-ms', '1')
    .json({ error: { message, type: 'scripted_error' } });
}
