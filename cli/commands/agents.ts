import { Command, Option } from 'commander';
import { agentProfiles, findAgent } from '../../agent/agents.ts';
import { readAgentFile, writeAgentFile } from '../../agent/brains/agent-file.ts';
import type { AgentConversation } from '../../agent/brains/brain.ts';
import { chooseBrain } from '../../agent/brains/choose.ts';
import { UnknownAgent } from '../../agent/errors.ts';
import { checkBlock, Memory } from '../../agent/memory.ts';
import { counted } from '../../agent/replies/markdown.ts';
import type { MemoryBlock } from '../../agent/turn.ts';
import { UserError } from '../../lib/base/errors.ts';
import { readTextFile } from '../../lib/config/text-file.ts';
import { type Deps, withDeps } from '../deps.ts';

interface Options {
  conversation: string;
}

const conversationOption = (): Option =>
  new Option('--conversation <name>', 'the conversation, as a run names it').default('shared');

export const command = new Command('agents').description('export or import an agent');

command
  .command('export')
  .description("print an agent's memory and conversation as a Letta Agent File (.af)")
  .argument('[name]', 'the agent; the first by default')
  .addOption(conversationOption())
  .action((name: string | undefined, { conversation }: Options) =>
    withDeps(async (deps) => {
      const target = await conversationOf(deps, name, conversation);
      const file =
        (await chooseBrain(deps)?.exportAgent(target)) ??
        writeAgentFile(target.agent, { blocks: target.memory, messages: [] });
      console.log(JSON.stringify(file, null, 2));
    }),
  );

command
  .command('import')
  .description("replace an agent's memory and conversation with those of an Agent File")
  .argument('<file>')
  .option('--as <name>', 'the agent to replace; by default the one that the file names')
  .addOption(conversationOption())
  .action(async (file: string, { as, conversation }: Options & { as?: string }) => {
    const json = readTextFile(file);
    if (json === undefined) throw new UserError(`${file} does not exist.`);
    const { name, blocks, messages } = readAgentFile(json, file);

    await withDeps(async (deps) => {
      const target = await conversationOf(deps, as ?? name, conversation).catch((error: unknown) => {
        if (!(error instanceof UnknownAgent)) throw error;
        throw new UserError(`${error.message} Choose one with --as, or add it to lettabot.yaml.`);
      });
      const memory = new Memory(deps.collection);
      const current = new Map((await memory.blocks()).map(({ label, value }) => [label, value]));
      // Code writes those named `wristcheck_…` afresh.
      const own = blocks.filter(({ label }) => !current.has(label) && !label.startsWith('wristcheck_'));
      const changed = blocks.filter(({ label, value }) => current.has(label) && current.get(label) !== value);
      for (const { label, value } of changed) checkBlock(label, value);

      const brain = chooseBrain(deps);
      const isImported = await brain?.importAgent(target, { blocks: own, messages });
      for (const { label, value } of changed) await memory.write(label, value, 'import');

      const labels = (list: MemoryBlock[]): string => list.map(({ label }) => label).join(', ');
      const what = counted(messages.length, 'message');
      if (isImported)
        console.log(`Imported ${target.agent.name} with ${what} in the conversation "${conversation}".`);
      else if (messages.length > 0)
        console.log(`Left out ${what}: ${brain ? 'this Letta takes no history' : 'no model is set'}.`);
      if (changed.length > 0)
        console.log(`Replaced the shared memory: ${labels(changed)}. Say "undo" for each to get it back.`);
      if (own.length > 0 && !(isImported && brain?.name === 'letta'))
        console.log(`Left out blocks that only Letta keeps: ${labels(own)}.`);
    });
  });

async function conversationOf(
  { settings, collection }: Deps,
  name: string | undefined,
  conversation: string,
): Promise<AgentConversation> {
  const agent = findAgent(agentProfiles(settings), name);
  return { agent, memory: await new Memory(collection).blocks(agent), conversation };
}
