import { isExact } from '../commands/exactness.ts';
import { parseCommand } from '../commands/grammar.ts';
import type { RunOrigin } from '../runs/record.ts';
import type { Services } from '../services.ts';
import { checkNow } from '../tools/check-now.ts';
import { classifyWatch } from '../tools/classify-watch.ts';

/** These wait for a model or for Bluesky, so no other command may wait for them. */
const SLOW_TOOLS: string[] = [checkNow.name, classifyWatch.name];

/** Where a run waits for its turn. A conversation's commands keep their order, but pass the model's turns. */
export async function queueOf({ id, conversation, request }: RunOrigin, services: Services): Promise<string> {
  const { brain, classifier, collection } = services;
  if (request.relay || request.caller.role === 'heartbeat') return conversation;
  const command = request.command ?? parseCommand(request.message, classifier.names);
  if (!command) return conversation;
  if ('tool' in command) {
    if (brain && !request.command && !(await isExact(command, request, collection))) return conversation;
    if (SLOW_TOOLS.includes(command.tool)) return `once:${id}`;
  }
  return `commands:${conversation}`;
}
