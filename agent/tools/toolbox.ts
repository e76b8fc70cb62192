import { z } from 'zod';
import { UserError } from '../../lib/base/errors.ts';
import { suggest } from '../../lib/base/suggest.ts';
import { type AgentSettings, CONCIERGE } from '../../lib/config/agents.ts';
import type { ToolSchema } from '../../lib/models/model.ts';
import { findAgent } from '../agents.ts';
import { demand, may } from '../operators/callers.ts';
import { listAgents, sendMessageAndWait, sendMessageAsync, sendMessageToTagged } from './agents.ts';
import { auditLog, undo } from './audit.ts';
import { listOverheard, postToBluesky } from './bluesky.ts';
import { classifyWatch, rebuildCanonical, reclassifyAll } from './classify.ts';
import { getStats } from './get-stats.ts';
import { getStatus } from './get-status.ts';
import { setHashtags } from './hashtags.ts';
import { holdPosts, listHeld } from './holds.ts';
import { importHistory } from './import-history.ts';
import { answerRequests, readInbox } from './inbox.ts';
import { checkNow, searchHashtag, storePost } from './ingest.ts';
import { editMemory, readMemory } from './memory.ts';
import { getMissed } from './missed.ts';
import { blockAuthor, removePost, unblockAuthor } from './moderation.ts';
import { clearOverride, setHero, setOverride } from './overrides.ts';
import { findPosts, reviewQueue, showPost } from './posts.ts';
import { setPriceSource } from './pricing.ts';
import { postRoundUp } from './round-up.ts';
import type { Tool, ToolContext, ToolScope } from './tool.ts';
import { mergeWatches, movePosts, updateWatch } from './watch-changes.ts';
import { findWatches, watchHistory } from './watches.ts';

export const TOOLS: Tool[] = [
  searchHashtag,
  storePost,
  classifyWatch,
  setOverride,
  rebuildCanonical,
  findWatches,
  findPosts,
  showPost,
  watchHistory,
  getStats,
  reviewQueue,
  getStatus,
  getMissed,
  readInbox,
  answerRequests,
  auditLog,
  clearOverride,
  updateWatch,
  movePosts,
  mergeWatches,
  setHero,
  setPriceSource,
  removePost,
  blockAuthor,
  unblockAuthor,
  holdPosts,
  listHeld,
  reclassifyAll,
  undo,
  checkNow,
  importHistory,
  setHashtags,
  readMemory,
  editMemory,
  postToBluesky,
  postRoundUp,
  listOverheard,
  listAgents,
  sendMessageAsync,
  sendMessageAndWait,
  sendMessageToTagged,
];

const NAMES = TOOLS.map((tool) => tool.name);
/** Code checks these anyway. They cost tokens at every step, and local servers choke on them as a grammar. */
const UNSAID = ['$schema', 'pattern', 'minLength', 'maxLength', 'minItems', 'maxItems'];

export interface OfferedTool extends ToolSchema {
  readOnly: boolean;
}

export function toolNamed(name: string): Tool {
  const tool = TOOLS.find((each) => each.name === name);
  if (tool) return tool;
  const meant = suggest(name, NAMES);
  throw new UserError(`There is no tool "${name}".${meant ? ` Did you mean ${meant}?` : ''}`);
}

/** Every call passes here, whatever the model was offered. */
export function permittedTool(name: string, context: ToolContext): Tool {
  const tool = toolNamed(name);
  demand(context.turn.caller, tool.permission);
  const refusal = refusalOf(tool, context);
  if (refusal) throw new UserError(refusal);
  return tool;
}

export function permittedTools(context: ToolScope): Tool[] {
  return TOOLS.filter((tool) => may(context.turn.caller, tool.permission) && !refusalOf(tool, context));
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

export function onlyReads({ readOnly, permission }: Tool): boolean {
  return readOnly ?? (permission === 'read' || permission === 'inspect');
}

function refusalOf(tool: Tool, { turn, settings, wording }: ToolScope): string | null {
  const { name, tools } = findAgent(settings.agents, turn.run.agent);
  if (name === CONCIERGE && !onlyReads(tool)) {
    return `The concierge only reads. Ask ${settings.agents[0].name} to do that.`;
  }
  if (tools && !tools.includes(tool.name)) return `${tool.name} is not among the tools of ${name}.`;
  if (tool.needsWatches && !wording.watches) return 'That needs the classifier, which is off.';
  return null;
}

/** The tools that a turn may use and that can be of use, as a model is told of them. */
export function offeredTools(context: ToolScope): OfferedTool[] {
  const { tools: named } = findAgent(context.settings.agents, context.turn.run.agent);
  const useful = permittedTools(context).filter((tool) => named || (tool.isOfUse?.(context) ?? true));
  return useful.map((tool) => {
    const { name, description, schema, watchFields = [], privateFields = [] } = tool;
    const unsaid = new Set([
      ...UNSAID,
      ...(context.wording.watches ? [] : watchFields),
      ...(may(context.turn.caller, 'private') ? [] : privateFields),
    ]);
    const json = JSON.stringify(z.toJSONSchema(schema, { io: 'input' }), (key, value) =>
      unsaid.has(key) || Math.abs(value) === Number.MAX_SAFE_INTEGER ? undefined : value,
    );
    return { name, description, parameters: JSON.parse(json), readOnly: onlyReads(tool) };
  });
}
