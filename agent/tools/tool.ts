import type { Redis } from 'ioredis';
import type { Logger } from 'pino';
import type { z } from 'zod';
import type { Health } from '../../lib/base/health.ts';
import type { Classifier } from '../../lib/classifier/classifier.ts';
import type { Actor, Change, Collection, Page } from '../../lib/collection/collection.ts';
import type { Author, Post } from '../../lib/collection/post.ts';
import { CONCIERGE } from '../../lib/config/agents.ts';
import type { Settings } from '../../lib/config/settings.ts';
import type { Guard } from '../../lib/config/variables.ts';
import type { Ingest } from '../../lib/ingest/ingest.ts';
import type { Heartbeat } from '../heartbeat/heartbeat.ts';
import type { Focus } from '../language/focus.ts';
import type { Memory } from '../memory.ts';
import { type Caller, may, type Permission } from '../operators/callers.ts';
import type { Operators } from '../operators/operators.ts';
import { factsAndText, postFacts } from '../replies/facts.ts';
import type { Wording } from '../replies/wording.ts';
import type { LiveTurn } from '../runs/live-turn.ts';
import type { Runs } from '../runs/runs.ts';
import type { Status } from '../status/status.ts';
import type { AgentProfile } from '../turn.ts';

const MAX_REPORTED = 25;

export interface ToolDeps {
  health: Health;
  settings: Settings;
  logger: Logger;
  redis: Redis;
  collection: Collection;
  ingest: Ingest;
  classifier: Classifier;
  /** The first is the default. */
  agents: AgentProfile[];
  runs: Runs;
  memory: Memory;
  operators: Operators;
  heartbeat: Heartbeat;
  status(): Promise<Status>;
  /** Posts to Bluesky from an agent's account. Throws `UserError` when it has none. */
  publish(agent: string, text: string, mentioned?: Author[]): Promise<{ url: string }>;
  /** The Bluesky events that the bot only listened to, newest first. */
  overheard(): Promise<string[]>;
}

export interface ToolContext extends ToolDeps {
  wording: Wording;
  turn: LiveTurn;
  focus?: Focus;
  /** Who the audit log names. */
  actor: Actor;
}

/** What decides which tools may be used. It needs no live turn. */
export interface ToolScope extends Pick<ToolContext, 'settings' | 'wording'> {
  turn: { caller: Caller; run: { agent: string } };
}

export interface Outcome {
  /** What a model gets. */
  data: unknown;
  /** Markdown, for when a command ran the tool and no model words the reply. */
  reply?: string;
  /** Markdown, a line each. Code adds them to the reply whoever ran the tool. */
  changes?: string[];
  /** What "it" means in the next message. */
  focus?: Focus;
}

type Arguments = Record<string, unknown>;

/** What a call would do, worked out before anything is done. */
export interface Plan<Args = Arguments> {
  /** With posts named by full id, so that an approval does what its summary said. */
  args: Args;
  /** Markdown, in the imperative. */
  summary: string;
  /** How many changes it counts as. */
  changes: number;
  guard?: Guard;
  /** It waits for approval whatever the settings say, and at least this long. */
  waitsSeconds?: number;
  /** What this call takes besides its tool's permission. */
  permissions?: Permission[];
}

export interface Tool<Args = Arguments> {
  name: string;
  description: string;
  schema: z.ZodType<Args> & Pick<z.ZodObject, 'shape'>;
  permission: Permission;
  /** It changes nothing. Every tool that needs only `read` or `inspect` is taken to be so. */
  readOnly?: true;
  /** Its result may hold strangers' words elsewhere than under a key named `untrusted`. */
  readsPosts?: true;
  /** It is not offered with the classifier off. */
  needsWatches?: true;
  /** Nor are these of its arguments. */
  watchFields?: string[];
  /** These of its arguments take the permission `private`. */
  privateFields?: string[];
  /** When false, a model is told of it only if its agent's `tools` name it. It can be called all the same. */
  isOfUse?(scope: ToolScope): boolean;
  plan?(args: Args, context: ToolContext): Promise<Plan<Args>>;
  run(args: Args, context: ToolContext): Promise<Outcome>;
}

export function defineTool<Args extends Arguments>(tool: Tool<Args>): Tool {
  return tool;
}

/** What the gallery does not show goes neither into a reply that is posted nor to the agent that answers the public. */
export function mayQuote({ turn, wording }: ToolScope): boolean {
  return may(turn.caller, 'inspect') && !wording.isPublic && turn.run.agent !== CONCIERGE;
}

export function mayReadPrivately(scope: ToolScope): boolean {
  return may(scope.turn.caller, 'private') && mayQuote(scope);
}

export function nextOffset(offset: number, { items, total }: Page<unknown>): number | undefined {
  return offset + items.length < total ? offset + items.length : undefined;
}

export function changed(changes: Change[], { wording }: ToolContext): Outcome & { data: object } {
  const now = changes
    .slice(0, MAX_REPORTED)
    .map(({ id, after }) => (after ? postFacts(after, wording) : { id, removed: true }));
  return {
    data: { changed: changes.length, now, entry: changes[0]?.entry },
    reply: changes.length === 0 ? 'Nothing changed: it was already so.' : undefined,
    changes: wording.changes(changes),
    focus: { posts: changes.slice(0, MAX_REPORTED).map(({ id }) => id) },
  };
}

export function listed(
  heading: string,
  page: Page<Post>,
  offset: number,
  { wording }: ToolContext,
): Outcome & { data: object } {
  const { items, total } = page;
  return {
    data: {
      total,
      next_offset: nextOffset(offset, page),
      posts: items.map((post) => factsAndText(post, wording)),
    },
    reply: `${heading}\n\n${wording.list(items, total - offset)}`.trim(),
    focus: { posts: items.map(({ id }) => id) },
  };
}

/** The posts that a plan is about. A person who approves sees every one. */
export function named(posts: Post[], { wording }: ToolContext): string {
  return posts.map((post) => wording.name(post)).join(', ');
}
