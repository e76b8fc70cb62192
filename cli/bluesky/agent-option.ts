import { UserError } from '../../lib/base/errors.ts';
import type { AgentSettings } from '../../lib/config/agents.ts';
import type { Settings } from '../../lib/config/settings.ts';

export interface AgentChoice {
  agent?: string;
}

export function chooseAgent({ agents }: Settings, { agent: wanted }: AgentChoice): AgentSettings {
  const namesOf = (list: AgentSettings[]): string => list.map(({ name }) => name).join(', ');
  if (wanted !== undefined) {
    const named = agents.find(({ name }) => name.toLowerCase() === wanted.toLowerCase());
    if (!named) throw new UserError(`No agent is named ${wanted}. The agents are ${namesOf(agents)}.`);
    return named;
  }
  const onBluesky = agents.filter(({ bluesky }) => bluesky.enabled || bluesky.login);
  if (onBluesky.length > 1)
    throw new UserError(`Several agents are on Bluesky: ${namesOf(onBluesky)}. Name one with --agent.`);
  return onBluesky[0] ?? agents[0];
}
