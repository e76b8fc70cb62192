import { UserError } from '../../lib/base/errors.ts';
import { suggest } from '../../lib/base/suggest.ts';
import { type AgentSettings, CONCIERGE } from '../../lib/config/agents.ts';
import { findAgent } from '../agents.ts';
import type { Role } from '../turn.ts';
import { TOOLS } from './index.ts';
import type { Permission, Tool, ToolContext } from './tool.ts';

const PERMISSIONS: Record<Role, Permission[]> = {
  operator: ['read', 'inspect', 'ingest', 'change'],
  heartbeat: ['ingest'],
  public: ['read'],
};
const READ_ONLY: Permission[] = ['read', 'inspect'];
const NAMES = TOOLS.map((tool) => tool.name);

export function toolNamed(name: string): Tool {
  const tool = TOOLS.find((each) => each.name === name);
  if (tool) return tool;
  const meant = suggest(name, NAMES);
  throw new UserError(`There is no tool "${name}".${meant ? ` Did you mean ${meant}?` : ''}`);
}

/** Every call passes here, whatever the model was offered. */
export function permittedTool(name: string, context: ToolContext): Tool {
  const tool = toolNamed(name);
  const refusal = refusalOf(tool, context);
  if (refusal) throw new UserError(refusal);
  return tool;
}

export function permittedTools(context: ToolContext): Tool[] {
  return TOOLS.filter((tool) => !refusalOf(tool, context));
}

export function checkToolNames(agents: AgentSettings[]): void {
  for (const { name, tools = [] } of agents) {
    const unknown = tools.find((tool) => !NAMES.includes(tool));
    if (unknown === undefined) continue;
    const meant = suggest(unknown, NAMES);
    const cure = meant ? `Did you mean ${meant}?` : `The tools are ${NAMES.join(', ')}.`;
    throw new UserError(`The agent "${name}" lists a tool "${unknown}", which does not exist. ${cure}`);
  }
}

function refusalOf(tool: Tool, { turn, settings, wording }: ToolContext): string | null {
  const { name, tools } = findAgent(settings.agents, turn.run.agent);
  if (!PERMISSIONS[turn.caller.role].includes(tool.permission)) return 'Only an operator may do that.';
  if (name === CONCIERGE && !READ_ONLY.includes(tool.permission)) {
    return `The concierge only reads. Ask ${settings.agents[0].name} to do that.`;
  }
  if (tools && !tools.includes(tool.name)) return `${tool.name} is not among the tools of ${name}.`;
  if (tool.needsWatches && !wording.watches) return 'That needs the classifier, which is off.';
  return null;
}
