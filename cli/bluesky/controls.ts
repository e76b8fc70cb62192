import { Command } from 'commander';
import { Controls } from '../../agent/bot/controls.ts';
import { RuntimeFile } from '../../agent/bot/runtime-file.ts';
import { describeChannel } from '../../agent/bot/summary.ts';
import { messageOf, UserError } from '../../lib/base/errors.ts';
import { loadSettings } from '../../lib/config/settings.ts';
import { withContext } from '../context.ts';
import { type AgentChoice, agentOption, chooseAgent } from './agent-option.ts';

export const disable = new Command('disable')
  .description('the kill switch: stop listening and replying, and drop the replies that are queued')
  .addOption(agentOption())
  .action(async (choice: AgentChoice) => {
    // The file goes first, so that the switch works on this machine even while Redis is away.
    const settings = loadSettings();
    const { name } = chooseAgent(settings, choice);
    new RuntimeFile(settings.dataDir, name).write({ disabled: true });
    await withContext((context) => new Controls(context, name).setDisabled(true)).catch((error) => {
      throw new UserError(
        `The switch is set in bluesky-runtime.json only, so other machines have not heard. ${messageOf(error)}`,
      );
    });
    console.log(`Bluesky is disabled for ${name}. "wristcheck bluesky enable" ends that.`);
  });

export const enable = new Command('enable')
  .description('release the kill switch')
  .addOption(agentOption())
  .action((choice: AgentChoice) =>
    withContext(async (context) => {
      const { name, bluesky } = chooseAgent(context.settings, choice);
      await new Controls(context, name).setDisabled(false);
      console.log(`The kill switch is off for ${name}. ${describeChannel(bluesky, context.settings, false)}`);
    }),
  );

export const refreshLists = new Command('refresh-lists')
  .description("have the running channel read its lists' members again")
  .addOption(agentOption())
  .action((choice: AgentChoice) =>
    withContext(async (context) => {
      const { name, bluesky } = chooseAgent(context.settings, choice);
      await new Controls(context, name).refreshLists();
      const hasLists = Object.keys(bluesky.lists).length > 0;
      console.log(
        hasLists
          ? `The lists of ${name} will be read again.`
          : `${name} has no lists. Add one with add-list.`,
      );
    }),
  );
