import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { WebSocketServer } from 'ws';

const OWN_TOOLS = ['Bash', 'Read', 'Write', 'Edit'];
const NOTE = '<system-reminder>\nMCP servers with available tools: None\n</system-reminder>';

/**
 * Letta Code 0.32.18's App Server as far as the product uses it, in front of a model from `startModel`. Its frames
 * follow the real server's, and the live suite runs the same cases on both. `restart()` keeps only what the real one
 * has in files. Change `info` to be another version.
 */
export async function startAppServer(model) {
  const token = 'app-server-token';
  const info = { backend: 'local', letta_code_version: '0.32.18', protocol_version: 1 };
  let listings = 0;
  const [agents, conversations] = [new Map(), new Map()];
  const add = (table, row) => {
    const id = `local-${randomUUID()}`;
    return table.set(id, { ...row, id }).get(id);
  };
  const view = ({ id, summary }) => ({ id, summary });

  function serve(socket) {
    const send = (frame) => socket.send(JSON.stringify(frame));
    const session = { send, model, socket, tools: [] };
    const commands = {
      app_server_info: () => info,
      list_models: () => ({
        available_handles:
          listings++ > 0 ? [...model.models.map((id) => `openai-compatible/${id}`), 'lmstudio/sighted'] : [],
      }),
      agent_list: ({ query }) => ({
        agents: [...agents.values()].filter(({ tags }) => tags.includes(query.tags[0])),
      }),
      agent_update: ({ agent_id, body }) => ({ agent: Object.assign(agents.get(agent_id), body) }),
      conversation_create: ({ body }) => ({
        conversation: view(add(conversations, { ...body, messages: [] })),
      }),
      conversation_update: ({ conversation_id, body }) => ({
        conversation: view(Object.assign(conversations.get(conversation_id), body)),
      }),
      conversation_list: ({ query }) => ({
        conversations: [...conversations.values()]
          .filter(
            (one) =>
              !one.hidden && one.agent_id === query.agent_id && one.summary.includes(query.summary_search),
          )
          .reverse()
          .map(view),
      }),
      conversation_messages_list: ({ conversation_id, query }) => ({
        messages: conversations
          .get(conversation_id)
          .messages.flatMap(toLetta)
          .reverse()
          .slice(0, query.limit),
      }),
      conversation_fork({ conversation_id, body }) {
        const { agent_id, summary, messages } = conversations.get(conversation_id);
        const kept = messages.slice(0, messages.findIndex(({ id }) => id === body.message_id) + 1);
        return { conversation: view(add(conversations, { agent_id, summary, messages: kept })) };
      },
      runtime_start({ create_agent: made, agent_id, external_tools, execution_settings }) {
        session.tools = external_tools?.[0].tools ?? [];
        const agent = made
          ? add(agents, { ...made.body, tags: [...made.body.tags, 'git-memory-enabled'] })
          : agents.get(agent_id);
        return { agent, execution_settings };
      },
      input({ runtime, payload }) {
        const conversation = conversations.get(runtime.conversation_id);
        setImmediate(async () => {
          const stop_reason = await runTurn(session, agents.get(runtime.agent_id), conversation, payload);
          send({ type: 'turn_finished', stop_reason });
        });
        return { accepted: true, disposition: 'started' };
      },
    };
    socket.on('close', () => session.onResult?.({ content: [{ text: 'Listener connection closed' }] }));
    socket.on('message', (data) => {
      const frame = JSON.parse(data);
      if (frame.type === 'external_tool_call_response') return session.onResult(frame.result);
      const type = frame.type === 'input' ? 'input_accepted' : `${frame.type}_response`;
      send({ type, request_id: frame.request_id, ...commands[frame.type](frame) });
    });
  }

  const verifyClient = ({ req }) => req.headers.authorization === `Bearer ${token}`;
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0, path: '/ws', verifyClient }).on(
    'connection',
    serve,
  );
  await once(server, 'listening');
  const url = `ws://127.0.0.1:${server.address().port}`;
  async function restart() {
    await Promise.all([...server.clients].map((socket) => once(socket, 'close', socket.terminate())));
  }
  const env = { LETTA_BASE_URL: url, LETTA_API_KEY: token, LETTA_MODEL: model.models[0] };
  return { url, env, info, restart, stop: () => restart().then(() => server.close()) };
}

function toLetta({ id, role, content, tool_calls }) {
  if (tool_calls) return { id, message_type: 'approval_request_message' };
  return { id, message_type: role === 'tool' ? 'tool_return_message' : `${role}_message`, content };
}

async function runTurn(
  session,
  agent,
  { messages },
  { messages: [{ content }], client_tool_allowlist: allowlist },
) {
  const delta = (message_type, fields) =>
    session.send({ type: 'stream_delta', delta: { message_type, ...fields } });
  const store = (message) => messages.push({ ...message, id: randomUUID() });
  const isOpen = () => session.socket.readyState === session.socket.OPEN;
  const offered = [...OWN_TOOLS.map((name) => ({ name })), ...session.tools].filter(
    ({ name }) => allowlist?.includes(name) ?? true,
  );

  for (const call of messages.at(-1)?.tool_calls ?? [])
    store({ role: 'tool', tool_call_id: call.id, content: 'Turn did not complete' });
  const parts = typeof content === 'string' ? [{ type: 'text', text: content }] : content;
  const picture = ({ media_type, data }) =>
    data ? { type: 'image_url', image_url: { url: `data:${media_type};base64,${data}` } } : [];
  const note = messages.length === 0 ? [{ type: 'text', text: NOTE }] : [];
  store({
    role: 'user',
    content: [...note, ...parts.flatMap((part) => (part.source ? picture(part.source) : part))],
  });

  while (isOpen()) {
    const reply = await askModel(session.model, agent, messages, offered).catch(
      (error) => void delta('error_message', { message: error.message }),
    );
    if (!reply) return 'error';
    if (!isOpen()) break;
    const { content: text, reasoning_content: reasoning, tool_calls: calls = [] } = reply.choices[0].message;
    store(reply.choices[0].message);
    if (reasoning) delta('reasoning_message', { reasoning });
    if (text) delta('assistant_message', { content: [{ type: 'text', text }] });
    for (const { id, function: call } of calls)
      delta('approval_request_message', { tool_call: { tool_call_id: id, ...call } });
    delta('usage_statistics', reply.usage);
    if (calls.length === 0) return 'end_turn';

    const allowed = calls.filter((call) => offered.some(({ name }) => name === call.function.name));
    // The real server lets these pass, and then finds no such tool.
    const reads = calls.filter((call) => ['Read', 'Grep'].includes(call.function.name));
    delta('approval_classification_end', {
      auto_allowed_tool_call_ids: [...allowed, ...reads].map(({ id }) => id),
    });
    for (const call of calls) {
      let result = { content: [{ text: 'Tool requires approval (headless mode)' }] };
      if (allowed.includes(call) && isOpen()) {
        session.send({ type: 'external_tool_call_request', request_id: randomUUID(), tool_call_id: call.id });
        result = await new Promise((resolve) => (session.onResult = resolve));
      }
      store({ role: 'tool', tool_call_id: call.id, content: result.content[0].text });
    }
  }
  return 'cancelled';
}

async function askModel(model, agent, messages, tools) {
  const response = await fetch(`${model.url}/chat/completions`, {
    method: 'POST',
    headers: { 'content-type': 'application/json', authorization: 'Bearer scripted' },
    body: JSON.stringify({
      model: agent.model.split('/')[1],
      messages: [{ role: 'system', content: agent.system }, ...messages],
      tools: tools.map((tool) => ({ type: 'function', function: tool })),
    }),
  });
  const body = await response.json();
  if (!response.ok) throw new Error(`${response.status}: ${JSON.stringify(body.error)}`);
  return body;
}
