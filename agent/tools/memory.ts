import { z } from 'zod';
import { MEMORY_LABELS } from '../memory.ts';
import { bullets, escapeMarkdown } from '../replies/markdown.ts';
import { defineTool } from './tool.ts';

export const readMemory = defineTool({
  name: 'readMemory',
  description: 'Reads a memory block that all agents share.',
  schema: z.object({ label: z.enum(MEMORY_LABELS).default('house_rules') }),
  permission: 'inspect',
  async run({ label }, { memory }) {
    const value = await memory.read(label);
    const lines = value
      .split('\n')
      .map((line) => escapeMarkdown(line.replace(/^[-*] /, '')))
      .filter(Boolean);
    return { data: { label, value }, reply: bullets(lines) || `There are no ${label.replace('_', ' ')}.` };
  },
});

const schema = z.object({
  label: z.enum(MEMORY_LABELS).default('house_rules'),
  text: z.string().trim(),
  mode: z.enum(['append', 'replace']).default('append'),
});

export const editMemory = defineTool({
  name: 'editMemory',
  description:
    'Edits a memory block that all agents share: house_rules for standing orders, notes for other lasting facts.',
  schema,
  permission: 'change',
  async plan(args, { turn }) {
    const summary = describe(args, { append: 'Add to', replace: 'Set', clear: 'Clear' });
    return { args, summary, changes: 1, guard: turn.readPosts ? 'rule-change' : undefined };
  },
  async run(args, { memory, actor }) {
    const kept = args.mode === 'append' ? await memory.read(args.label) : '';
    const value = [kept, args.text].filter(Boolean).join('\n');
    await memory.write(args.label, value, actor);
    return {
      data: { label: args.label, value },
      changes: [describe(args, { append: 'Added to', replace: 'Set', clear: 'Cleared' })],
    };
  },
});

function describe(
  { label, text, mode }: z.infer<typeof schema>,
  verbs: Record<typeof mode | 'clear', string>,
): string {
  const block = `the ${label.replace('_', ' ')}`;
  if (mode === 'replace' && !text) return `${verbs.clear} ${block}.`;
  return `${verbs[mode]} ${block}: “${escapeMarkdown(text)}”`;
}
