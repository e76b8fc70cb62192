import type { z } from 'zod';
import type { Guard } from '../../lib/config/variables.ts';
import type { LiveTurn } from '../runs/live-turn.ts';
import type { Services } from '../services.ts';

/** `read` is what the gallery shows anyone, `inspect` what only an operator may see. */
export type Permission = 'read' | 'inspect' | 'ingest' | 'change';

export interface ToolContext extends Services {
  turn: LiveTurn;
  /** Who the audit log names. */
  actor: string;
}

export interface Outcome {
  /** What a model gets. */
  data: unknown;
  /** Markdown, for when a command ran the tool and no model words the reply. */
  reply?: string;
  /** Markdown, a line each. Code adds them to the reply whoever ran the tool. */
  changes?: string[];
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
}

export interface Tool<Args = Arguments> {
  name: string;
  description: string;
  schema: z.ZodType<Args>;
  permission: Permission;
  /** Its result may hold strangers' words elsewhere than under a key named `untrusted`. */
  readsPosts?: true;
  /** It is not offered with the classifier off. */
  needsWatches?: true;
  /** Nor are these of its arguments. */
  watchFields?: string[];
  plan?(args: Args, context: ToolContext): Promise<Plan<Args>>;
  run(args: Args, context: ToolContext): Promise<Outcome>;
}

export function defineTool<Args extends Arguments>(tool: Tool<Args>): Tool {
  return tool;
}
