import { Router } from 'express';
import { Run, toLetta } from './run.ts';
import { newId, Refusal } from './store.ts';

const view = ({ id, agent_id, summary }) => ({ id, agent_id, summary });

export function conversationRoutes(store) {
  const activeIn = (conversation) =>
    [...store.runs.values()].filter((run) => run.conversation === conversation && run.status === 'running');

  function startRun(conversation, body) {
    if (body.messages[0].approvals?.some(({ tool_return = '' }) => typeof tool_return !== 'string')) {
      throw new Refusal(422, 'Input should be a valid string');
    }
    if (body.background && !store.hasRedis) {
      throw new Refusal(503, 'INTERNAL_SERVER_ERROR: Background streaming requires Redis to be running.');
    }
    const otids = body.messages.map((message) => message.otid ?? newId('otid')).join('|');
    if (body.background && store.runsByOtids.has(otids)) return store.runsByOtids.get(otids);
    const [holder] = store.hasRedis ? activeIn(conversation) : [];
    if (holder) {
      const detail = `CONFLICT: Cannot send a new message: Another request (run_id=${holder.id}) is currently being processed for this conversation.`;
      throw new Refusal(409, detail, { detail, run_id: holder.id });
    }
    const run = new Run(store, conversation, body);
    store.runs.set(run.id, run);
    store.runsByOtids.set(otids, run);
    return run;
  }

  const routes = Router();
  routes.post('/conversations', ({ query, body }, response) => {
    response.json(view(store.addConversation(store.agent(query.agent_id), body?.summary)));
  });
  routes.get('/conversations', ({ query: { agent_id, summary_search = '' } }, response) => {
    const matches = ({ summary }) => (summary ?? '').toLowerCase().includes(summary_search.toLowerCase());
    const ofAgent = [...store.conversations.values()].filter(
      (conversation) => conversation.agent_id === agent_id,
    );
    response.json(ofAgent.filter(matches).reverse().map(view));
  });
  routes.patch('/conversations/:id', ({ params, body }, response) => {
    response.json(view(Object.assign(store.conversation(params.id), body)));
  });
  routes.delete('/conversations/:id', ({ params }, response) => {
    store.conversations.delete(store.conversation(params.id).id);
    response.json(null);
  });
  routes.post('/conversations/default/fork', ({ query }, response) => {
    const agent = store.agent(query.agent_id);
    response.json(view(store.addConversation(agent, null, [...agent.messages])));
  });
  routes.post('/conversations/:id/recompile', ({ params }, response) => {
    const conversation = store.conversation(params.id);
    conversation.system = store.compile(store.agent(conversation.agent_id));
    response.json(conversation.system);
  });
  routes.get('/conversations/:id/messages', ({ params, query }, response) => {
    const newestFirst = store.conversation(params.id).messages.toReversed();
    const messages = newestFirst.slice(0, query.limit ?? 100).flatMap(toLetta);
    response.json(messages.map((message) => ({ id: newId('message'), ...message })));
  });
  routes.post('/conversations/:id/messages', ({ params, body }, response) => {
    startRun(store.conversation(params.id), body).follow(response);
  });
  routes.post('/conversations/:id/cancel', ({ params }, response) => {
    const runs = activeIn(store.conversation(params.id));
    if (runs.length === 0)
      throw new Refusal(409, `CONFLICT: No active runs to cancel for conversation ${params.id}`);
    for (const run of runs) run.cancel();
    response.json(Object.fromEntries(runs.map((run) => [run.id, 'cancelled'])));
  });

  routes.get('/runs', ({ query }, response) => {
    const runs = [...store.runs.values()]
      .filter((run) => run.conversation.agent_id === query.agent_id)
      .filter((run) => query.active !== 'true' || run.status === 'running');
    response.json(runs.reverse().map(({ id, status }) => ({ id, status })));
  });
  routes.get('/runs/:id', ({ params: { id } }, response) =>
    response.json({ id, status: store.run(id).status }),
  );
  routes.get('/runs/:id/messages', ({ params }, response) =>
    response.json(store.run(params.id).stored.flatMap(toLetta)),
  );
  routes.post('/runs/:id/stream', ({ params, body }, response) => {
    const run = store.run(params.id);
    if (!run.request.background) {
      throw new Refusal(
        400,
        'INVALID_ARGUMENT: Run was not created in background mode, so it cannot be retrieved.',
      );
    }
    run.follow(response, body?.starting_after);
  });
  return routes;
}
