import { parseCommand } from '../../agent/commands/grammar.ts';
import { getStatus } from '../../agent/tools/get-status.ts';
import { noClassifier } from '../../lib/classifier/classifier.ts';
import type { GatewayContext } from '../context.ts';
import { refusalFor } from '../http/refusal.ts';

/** No run can be recorded while Redis fails. Then `status` is answered here, and the rest refused. Otherwise null. */
export async function answerWithoutRedis(message: string, { agent }: GatewayContext): Promise<string | null> {
  const fault = await agent.redisHealth.check();
  if (!fault) return null;
  const command = parseCommand(message, noClassifier.names);
  if (command && 'tool' in command && command.tool === getStatus.name)
    return `${fault.cause} ${fault.advice}`;
  throw refusalFor(fault);
}
