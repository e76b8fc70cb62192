import { writeAgentFile } from '../agent-file.ts';
import { type Brain, lateResults, promptWith, type StepRequest, type StepResult } from '../brain.ts';
import type { LettaSetup } from '../letta/setup.ts';
import { EXPORTED_MESSAGES, wordsIn } from '../letta/wire.ts';
import {
  findAgent,
  findConversation,
  listMessages,
  openConversation,
  prepareAgent,
  refuseAdopted,
  resolveHandle,
} from './agents.ts';
import { Connection, withConnection } from './connection.ts';
import { ServerTurn } from './turn.ts';

/** After five minutes the server gives up on a result, and asks the model again with nobody listening. */
const RESULTS_WAIT_MS = 4 * 60_000;

/** An agent on Letta's App Server for each of ours. Its prompt holds the memory, as that server has no shared blocks. */
export function appServerBrain(setup: LettaSetup): Brain {
  /** Turns that wait for their tools' results, by agent and conversation. */
  const paused = new Map<string, { turn: ServerTurn; timer: NodeJS.Timeout }>();

  function unpause(key: string): ServerTurn | undefined {
    const entry = paused.get(key);
    clearTimeout(entry?.timer);
    paused.delete(key);
    return entry?.turn;
  }

  async function start(request: StepRequest, message: string): Promise<ServerTurn> {
    const { agent: profile, memory, conversation, fresh, tools, signal } = request;
    const connection = new Connection(setup);
    const turn = new ServerTurn(connection);
    await connection.use(signal, async () => {
      const agent = await prepareAgent(connection, {
        ...profile,
        instructions: promptWith(profile.instructions, memory),
      });
      const id = await openConversation(connection, agent.id, conversation, fresh);
      await turn.start({ agent_id: agent.id, conversation_id: id }, message, tools);
    });
    return turn;
  }

  return {
    name: 'letta',
    async step(request): Promise<StepResult> {
      const { agent, conversation, input, signal, onDelta } = request;
      const key = JSON.stringify([agent.name, conversation]);
      let turn = unpause(key);
      let results = 'results' in input ? input.results : [];
      if ('message' in input || !turn || !(await turn.connection.isAlive())) {
        turn?.connection.close();
        // A restart of the server ends its turn, so results that come after one start another.
        turn = await start(request, 'message' in input ? input.message : lateResults(results));
        results = [];
      }
      const current = turn;
      const result = await current.connection.use(signal, () => current.step(results, onDelta));
      if (result.calls.length === 0) current.connection.close();
      else {
        const timer = setTimeout(() => unpause(key)?.connection.close(), RESULTS_WAIT_MS).unref();
        paused.set(key, { turn: current, timer });
      }
      return result;
    },
    check: (signal, agents = []) =>
      withConnection(setup, signal, async (connection) => {
        for (const { name } of agents) refuseAdopted(connection, name);
        for (const model of new Set(agents.map(({ model }) => model))) await resolveHandle(connection, model);
      }),
    exportAgent: ({ agent: profile, memory, conversation }) =>
      withConnection(setup, undefined, async (connection) => {
        const agent = await findAgent(connection, profile.name);
        const id = agent && (await findConversation(connection, agent.id, conversation));
        const messages = id ? await listMessages(connection, id, EXPORTED_MESSAGES) : [];
        return writeAgentFile(profile, { blocks: memory, messages: wordsIn(messages) });
      }),
    // Only a turn adds to a history there.
    importAgent: async () => false,
  };
}
