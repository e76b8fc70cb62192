import { z } from 'zod';
import { UserError } from '../../lib/base/errors.ts';
import { parseJson } from '../../lib/config/json.ts';
import type { AgentProfile } from '../turn.ts';
import type { AgentContents } from './brain.ts';

const keywordSchema = z.string().normalize('NFKC').trim().toLowerCase();

const textSchema = z
  .union([z.string(), z.array(z.object({ type: keywordSchema.optional(), text: z.string().nullish() }))])
  .nullish()
  .transform((content) =>
    typeof content === 'string'
      ? content
      : (content ?? []).flatMap(({ type = 'text', text }) => (type === 'text' && text) || []).join('\n'),
  );

const agentSchema = z.object({
  name: z.string(),
  block_ids: z.array(z.string()).nullish(),
  in_context_message_ids: z.array(z.string()).nullish(),
  messages: z.array(z.object({ id: z.string().optional(), role: keywordSchema, content: textSchema })),
});

const fileSchema = z.object({
  agents: z.tuple([agentSchema], z.unknown()),
  blocks: z.array(z.object({ id: z.string(), label: z.string(), value: z.string() })),
});

/** Reads the first agent of a Letta Agent File. Its tools, secrets and model are left behind on purpose. */
export function readAgentFile(json: string, fileName: string): AgentContents & { name: string } {
  const value = parseJson(json, fileName);
  // Some of Letta's clients save the file as one JSON string.
  const parsed = fileSchema.safeParse(typeof value === 'string' ? parseJson(value, fileName) : value);
  if (!parsed.success) {
    const [issue] = parsed.error.issues;
    throw new UserError(
      `${fileName} is not an Agent File (${issue?.path.join('.') || 'top level'}: ${issue?.message}). Make one with "wristcheck agents export".`,
    );
  }
  const {
    agents: [agent],
    blocks,
  } = parsed.data;
  const inContext = new Set(agent.in_context_message_ids ?? agent.messages.map(({ id }) => id));
  return {
    name: agent.name,
    blocks: blocks
      .filter(({ id }) => agent.block_ids?.includes(id))
      .map(({ label, value }) => ({ label, value })),
    messages: agent.messages
      .filter(
        ({ id, role, content }) =>
          inContext.has(id) && content && ['user', 'assistant', 'approval'].includes(role),
      )
      // Letta gives the role `approval` to an assistant's message that calls a tool.
      .map(({ role, content }) => ({ role: role === 'user' ? 'user' : 'assistant', text: content })),
  };
}

/** The least that Letta imports as an Agent File. */
export function writeAgentFile({ name, tags, instructions }: AgentProfile, contents: AgentContents): object {
  const blocks = contents.blocks.map((block, index) => ({ id: `block-${index}`, ...block, read_only: true }));
  const messages = [{ role: 'system', text: instructions }, ...contents.messages].map(
    ({ role, text }, index) => ({
      id: `message-${index}`,
      agent_id: 'agent-0',
      role,
      content: [{ type: 'text', text }],
    }),
  );
  const agent = {
    id: 'agent-0',
    agent_type: 'letta_v1_agent',
    name,
    tags,
    system: instructions,
    include_base_tools: false,
    include_base_tool_rules: false,
    block_ids: blocks.map(({ id }) => id),
    in_context_message_ids: messages.map(({ id }) => id),
    messages,
  };
  return {
    agents: [agent],
    blocks,
    groups: [],
    files: [],
    sources: [],
    tools: [],
    mcp_servers: [],
    metadata: {},
  };
}
