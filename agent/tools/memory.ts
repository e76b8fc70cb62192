import { z } from 'zod';
import { UserError } from '../../lib/base/errors.ts';
import { CATALOGUE } from '../../lib/classifier/prediction.ts';
import { MEMORY_LABELS, PRIVATE_LABEL } from '../memory.ts';
import { bullets, escapeMarkdown } from '../replies/markdown.ts';
import { defineTool, mayReadPrivately, type ToolContext } from './tool.ts';

export const readMemory = defineTool({
  name: 'readMemory',
  description: 'Reads a memory block.',
  schema: z.strictObject({ label: z.enum(MEMORY_LABELS).default('house_rules') }),
  permission: 'private',
  readOnly: true,
  // The blocks are in the prompt.
  isOfUse: () => false,
  async run({ label }, context) {
    if (label === PRIVATE_LABEL && !mayReadPrivately(context))
      throw new UserError('The notes are private, so they cannot be read here.');
    const value = await context.memory.read(label);
    const lines = value
      .split('\n')
      .map((line) => escapeMarkdown(line.replace(/^[-*] /, '')))
      .filter(Boolean);
    return { data: { label, value }, reply: bullets(lines) || `There are no ${label.replace('_', ' ')}.` };
  },
});

const schema = z.strictObject({
  label: z.enum(MEMORY_LABELS).default('house_rules'),
  text: z.string().trim(),
  mode: z.enum(['append', 'replace']).default('append'),
});

export const editMemory = defineTool({
  name: 'editMemory',
  description:
    "Edits a memory block. house_rules holds standing orders, which the classifier and the public's agent read too. notes holds other lasting facts, and is private.",
  schema,
  permission: 'private',
  async plan(args, { turn }) {
    const summary = describe(args, { append: 'Add to', replace: 'Set', clear: 'Clear' });
    return { args, summary, changes: 1, guard: turn.readPosts ? 'rule-change' : undefined };
  },
  async run(args, context) {
    const { memory, actor } = context;
    const kept = args.mode === 'append' ? await memory.read(args.label) : '';
    const value = [kept, args.text].filter(Boolean).join('\n');
    await memory.write(args.label, value, actor);
    const caveat =
      args.label === 'house_rules' && args.text ? await caveatFor(args.text, context) : undefined;
    const done = describe(args, { append: 'Added to', replace: 'Set', clear: 'Cleared' });
    return {
      data: { label: args.label, saved: true, caveat },
      changes: [caveat ? `${done} ${caveat}` : done],
    };
  },
});

/** Only a model reads a rule, and none removes a post for it. */
async function caveatFor(rule: string, { status }: ToolContext): Promise<string | undefined> {
  const { brain, classifier } = (await status()).parts;
  const cure = 'To keep posts out, say `mute WORDS` or `hold new authors`.';
  if (brain?.name === 'commands' && (classifier?.state === 'off' || classifier?.name === CATALOGUE))
    return `But nothing will read it, because no model is set. ${cure}`;
  return /spam|advert|remov|delet|hid(?:e|den)|block/i.test(rule)
    ? `A rule guides the model, but takes no new post out. ${cure}`
    : undefined;
}

function describe(
  { label, text, mode }: z.infer<typeof schema>,
  verbs: Record<typeof mode | 'clear', string>,
): string {
  const block = `the ${label.replace('_', ' ')}`;
  if (mode === 'replace' && !text) return `${verbs.clear} ${block}.`;
  return `${verbs[mode]} ${block}: “${escapeMarkdown(text)}”`;
}
