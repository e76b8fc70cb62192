import { type ChannelSettings, channelSettings } from './bluesky.ts';
import type { YamlPath } from './edit-yaml.ts';
import type { AgentSection, LettabotFile } from './lettabot-file.ts';
import type { Variables } from './variables.ts';

/** The read-only agent that talks to strangers. It always exists, and is never the first. */
export const CONCIERGE = 'concierge';
const DEFAULT_AGENT = 'lettabot';

export interface AgentSettings {
  name: string;
  /** An agent that already exists on the Letta server. */
  lettaId?: string;
  tags: string[];
  persona?: string;
  model?: string;
  /** Undefined means every tool that the caller may use. */
  tools?: string[];
  conversations: { mode: 'shared' | 'per-channel' | 'per-chat' | 'disabled'; perChannel: string[] };
  bluesky: ChannelSettings;
}

export type Agents = [first: AgentSettings, ...others: AgentSettings[]];

export interface HeartbeatSettings {
  enabled: boolean;
  intervalSeconds: number;
  /** The name of the agent that gets the beat's turn. */
  agent: string;
}

interface AgentEntry {
  name: string;
  section: AgentSection;
  path: YamlPath;
}

export function agentSettings(variables: Variables, file: LettabotFile): Agents {
  const entries = entriesOf(file);
  // The top-level channel and the environment's account belong to one agent, or each would answer a mention.
  const owner = file.channels?.bluesky ? entries[0] : (entries.find(hasChannel) ?? entries[0]);
  const { BLUESKY_IDENT, BLUESKY_PASS, OPERATOR_DIDS, ...networkVariables } = variables;

  const settingsOf = (entry: AgentEntry): AgentSettings => {
    const { name, section, path } = entry;
    const conversations = { ...file.conversations, ...section.conversations };
    const inherits =
      entry === owner && !hasChannel(entry) && (file.channels?.bluesky || path[0] !== 'agents');
    return {
      name,
      lettaId: (entry === entries[0] ? variables.LETTA_AGENT_ID : undefined) ?? section.id,
      tags: section.tags ?? [],
      persona: section.persona,
      model: section.model,
      tools: section.tools,
      conversations: { mode: conversations.mode ?? 'shared', perChannel: conversations.perChannel ?? [] },
      bluesky: channelSettings(
        entry === owner ? variables : networkVariables,
        (inherits ? file : section).channels?.bluesky ?? {},
        [...(inherits ? [] : path), 'channels', 'bluesky'],
      ),
    };
  };
  const [first, ...others] = entries;
  return [settingsOf(first), ...others.map(settingsOf)];
}

export function heartbeatSettings(variables: Variables, file: LettabotFile): HeartbeatSettings {
  const entries = entriesOf(file);
  const { name, section } =
    entries.find((entry) => entry.name !== CONCIERGE && entry.section.features?.heartbeat?.enabled) ??
    entries[0];
  const { enabled = true, intervalMin = 5 } = { ...file.features?.heartbeat, ...section.features?.heartbeat };
  const intervalSeconds = variables.POLLING_FREQ_SECONDS ?? Math.max(1, Math.round(intervalMin * 60));
  return { enabled, intervalSeconds, agent: name };
}

function entriesOf(file: LettabotFile): [AgentEntry, ...AgentEntry[]] {
  const entry = (section: AgentSection, path: YamlPath): AgentEntry => {
    const name = section.name ?? DEFAULT_AGENT;
    return { name: name.toLowerCase() === CONCIERGE ? CONCIERGE : name, section, path };
  };
  const listed = file.agents?.length
    ? file.agents.map((section, index) => entry(section, ['agents', index]))
    : [entry(file.agent ?? {}, ['agent'])];
  const [first = entry({}, []), ...others] = listed.filter(({ name }) => name !== CONCIERGE);
  const concierge = listed.find(({ name }) => name === CONCIERGE) ?? entry({ name: CONCIERGE }, []);
  return [first, ...others, concierge];
}

function hasChannel({ section }: AgentEntry): boolean {
  return section.channels?.bluesky !== undefined;
}
