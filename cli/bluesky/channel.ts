import { basename } from 'node:path';
import { Argument, Command, InvalidArgumentError, Option } from 'commander';
import type { Document } from 'yaml';
import { Controls, RuntimeFile } from '../../agent/bot/controls.ts';
import { describeChannel } from '../../agent/bot/status.ts';
import { messageOf, UserError } from '../../lib/base/errors.ts';
import type { ChannelSettings } from '../../lib/config/bluesky.ts';
import { addAt, editYaml, setAt } from '../../lib/config/edit-yaml.ts';
import { MODES, type Mode } from '../../lib/config/lettabot-file.ts';
import { loadSettings } from '../../lib/config/settings.ts';
import { did } from '../../lib/config/values.ts';
import { openSettings, withDeps } from '../deps.ts';
import { type AgentChoice, chooseAgent } from './agent-option.ts';

export const disable = new Command('disable')
  .description('the kill switch: stop listening and replying, and drop the replies that are queued')
  .action(async (choice: AgentChoice) => {
    // The file goes first, so that the switch works on this machine even while Redis is away.
    const settings = loadSettings();
    const { name } = chooseAgent(settings, choice);
    new RuntimeFile(settings.dataDir, name).write({ disabled: true });
    await withDeps((deps) => new Controls(deps, name).setDisabled(true)).catch((error) => {
      throw new UserError(
        `The switch is set in bluesky-runtime.json only, so other machines have not heard. ${messageOf(error)}`,
      );
    });
    console.log(`Bluesky is disabled for ${name}. "wristcheck bluesky enable" ends that.`);
  });

export const enable = new Command('enable')
  .description('release the kill switch')
  .action((choice: AgentChoice) =>
    withDeps(async (deps) => {
      const { name, bluesky } = chooseAgent(deps.settings, choice);
      await new Controls(deps, name).setDisabled(false);
      console.log(`The kill switch is off for ${name}. ${describeChannel(bluesky, deps.settings, false)}`);
    }),
  );

export const refreshLists = new Command('refresh-lists')
  .description("have the running channel read its lists' members again")
  .action((choice: AgentChoice) =>
    withDeps(async (deps) => {
      const { name, bluesky } = chooseAgent(deps.settings, choice);
      await new Controls(deps, name).refreshLists();
      const hasLists = Object.keys(bluesky.lists).length > 0;
      console.log(
        hasLists
          ? `The lists of ${name} will be read again.`
          : `${name} has no lists. Add one with add-list.`,
      );
    }),
  );

type Options = AgentChoice & { mode?: Mode };

const LIST =
  /^(?:at:\/\/|https:\/\/bsky\.app\/profile\/)([\w.:%-]+)\/(?:app\.bsky\.graph\.list|lists)\/([\w.:~-]+)\/?$/;

const modeOption = (help: string): Option => new Option('--mode <mode>', help).choices(MODES);

export const addDid = new Command('add-did')
  .description("follow an account's events")
  .argument('<did>', 'such as did:plc:abc123', parseDid)
  .addOption(modeOption('its own mode, in place of the default'))
  .action((account: string, { mode, ...choice }: Options) =>
    editChannel(choice, (document, { yamlPath, wantedDids }) => {
      addAt(document, [...yamlPath, 'wantedDids'], wantedDids, account);
      if (mode) setAt(document, [...yamlPath, 'groups', account, 'mode'], mode);
      return `${account} is followed${mode ? `, in ${mode} mode` : ''}`;
    }),
  );

export const addList = new Command('add-list')
  .description("follow the events of a list's members")
  .argument('<list>', 'its AT URI, or its link on bsky.app', parseList)
  .addOption(modeOption("the members' mode; listen for a new list"))
  .action((list: string, { mode, ...choice }: Options) =>
    editChannel(choice, (document, { yamlPath, lists }) => {
      const chosen = mode ?? lists[list] ?? 'listen';
      setAt(document, [...yamlPath, 'lists', list, 'mode'], chosen);
      return `the members of ${list} are in ${chosen} mode`;
    }),
  );

export const setDefault = new Command('set-default')
  .description('set the mode of every account that has none of its own')
  .addArgument(new Argument('<mode>').choices(MODES))
  .action((mode: Mode, choice: AgentChoice) =>
    editChannel(choice, (document, { yamlPath }) => {
      setAt(document, [...yamlPath, 'groups', '*', 'mode'], mode);
      return `the default mode is ${mode}`;
    }),
  );

/** The running server watches the file. `edit` says what it did. */
function editChannel(
  choice: AgentChoice,
  edit: (document: Document, channel: ChannelSettings) => string,
): void {
  const { settings } = openSettings();
  const { bluesky: channel } = chooseAgent(settings, choice);
  const { configFile } = settings;
  if (!configFile) {
    throw new UserError(
      'The settings come from LETTABOT_CONFIG_YAML, which no command can edit. Change it, and restart.',
    );
  }
  const enabledAt = [...channel.yamlPath, 'enabled'];
  const notes: string[] = [];
  editYaml(configFile, (document) => {
    const isUnset = document.getIn(enabledAt) === undefined;
    if (!channel.enabled && isUnset) setAt(document, enabledAt, true);
    notes.push(`${basename(configFile)}: ${edit(document, channel)}.`);
    if (!channel.enabled)
      notes.push(
        isUnset
          ? 'The channel is now enabled.'
          : `The channel stays off until ${enabledAt.join('.')} is true.`,
      );
  });
  if (!channel.login) notes.push('The bot cannot reply without a login: set BLUESKY_IDENT and BLUESKY_PASS.');
  console.log(notes.join(' '));
}

function parseDid(text: string): string {
  const { data } = did.safeParse(text);
  if (!data) throw new InvalidArgumentError('Give a DID such as did:plc:abc123, not a handle.');
  return data;
}

function parseList(text: string): string {
  const [, owner, key] = LIST.exec(text.trim()) ?? [];
  if (!key)
    throw new InvalidArgumentError("Give at://DID/app.bsky.graph.list/KEY, or the list's link on bsky.app.");
  return `at://${owner}/app.bsky.graph.list/${key}`;
}
