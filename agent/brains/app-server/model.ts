import { withDeadline } from '../../../lib/base/deadline.ts';
import { limitedFetch, MIB } from '../../../lib/base/limited-fetch.ts';
import { type Model, type ModelReply, rejected } from '../../../lib/models/model.ts';
import { detailOf } from '../../../lib/models/provider.ts';
import { onlyQuestion } from '../letta/model.ts';
import { CLASSIFIER_AGENT, type LettaSetup, REQUEST_TIMEOUT_MS } from '../letta/setup.ts';
import { createConversation, prepareAgent } from './agents.ts';
import { withConnection } from './connection.ts';
import { ServerTurn } from './turn.ts';

/** The most that Anthropic takes. */
const MAX_PICTURE_BYTES = 5 * MIB;

/** The App Server's own model. Each question has a conversation of its own, so that none sees another. */
export function appServerModel(setup: LettaSetup, id: string | undefined): Model {
  let name = id ?? setup.model ?? 'letta';
  return {
    get name(): string {
      return name;
    },
    check: (signal) => withConnection(setup, signal, async () => {}),
    async complete(request): Promise<ModelReply> {
      const { system, signal } = request;
      const { text: question, pictureUrls = [] } = onlyQuestion(request);
      const pictures = await Promise.all(pictureUrls.map((url) => download(url, signal)));
      return withConnection(setup, signal, async (connection) => {
        const agent = await prepareAgent(connection, {
          name: CLASSIFIER_AGENT,
          tags: [],
          instructions: system,
          model: id,
        });
        name = agent.model;
        const runtime = {
          agent_id: agent.id,
          conversation_id: await createConversation(connection, agent.id, 'question'),
        };
        const turn = new ServerTurn(connection);
        await turn.start(runtime, [{ type: 'text', text: question }, ...pictures], []);
        let text = '';
        const { usage } = await turn.step([], (delta) => {
          if (delta.type === 'text') text += delta.text;
        });
        return { text, toolCalls: [], usage };
      });
    },
  };
}

/** The App Server silently drops a picture that is given by its address. */
async function download(url: string, signal: AbortSignal | undefined): Promise<object> {
  try {
    return await withDeadline(REQUEST_TIMEOUT_MS, signal, async (signal) => {
      const response = await limitedFetch(MAX_PICTURE_BYTES)(url, { signal });
      const type = response.headers.get('content-type') ?? '';
      const data = Buffer.from(await response.arrayBuffer()).toString('base64');
      if (!response.ok || !type.startsWith('image/'))
        throw new Error(`its host sent ${response.status} ${type}`);
      return { type: 'image', source: { type: 'base64', media_type: type, data } };
    });
  } catch (error) {
    signal?.throwIfAborted();
    throw rejected(`A picture could not be fetched: ${detailOf(error)}`);
  }
}
