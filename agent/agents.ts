import { CONCIERGE } from '../lib/config/agents.ts';
import type { Settings } from '../lib/config/settings.ts';
import { readSkill } from '../lib/config/skills.ts';
import { UnknownAgent } from './errors.ts';
import { type Caller, may } from './operators/callers.ts';
import type { AgentProfile } from './turn.ts';

export function agentProfiles({
  agents,
  classifier,
}: Pick<Settings, 'agents' | 'classifier'>): AgentProfile[] {
  return agents.map(({ name, tags, model, persona }) => {
    const readOnly = name === CONCIERGE;
    const skills = [
      readOnly ? 'concierge' : 'curator',
      ...(classifier.model === 'off' ? [] : ['watch-curator']),
    ];
    const instructions = [...skills.map(readSkill), ...(persona ? [persona] : [])].join('\n\n');
    return { name, tags, model, instructions, readOnly, memory: readOnly ? ['house_rules'] : undefined };
  });
}

/**
 * Letta shows an agent's memory to every turn, and lets it search all its conversations. So a moderator speaks to a
 * second agent on the brain, which has neither.
 */
export function profileFor(caller: Caller, agent: AgentProfile): AgentProfile {
  if (!may(caller, 'correct') || may(caller, 'private')) return agent;
  return { ...agent, name: `${agent.name}-moderators`, tags: [], readOnly: true, memory: [] };
}

/** The first agent when no name is given. LettaBot's users write `LettaBot` as often as `lettabot`. */
export function findAgent<Agent extends { name: string }>(agents: Agent[], name?: string | null): Agent {
  const agent = name
    ? (agents.find((each) => each.name === name) ??
      agents.find((each) => each.name.toLowerCase() === name.toLowerCase()))
    : agents[0];
  if (agent) return agent;
  throw new UnknownAgent(
    `Agent not found: ${name}. Available: ${agents.map((each) => each.name).join(', ')}.`,
  );
}
