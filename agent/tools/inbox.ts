import { z } from 'zod';
import { UserError } from '../../lib/base/errors.ts';
import type { InboxRequest } from '../../lib/collection/curate/inbox.ts';
import { paths } from '../../lib/collection/paths.ts';
import { correctionNamed } from '../authors/corrections.ts';
import { bullets, counted, escapeMarkdown, link, shorten } from '../replies/markdown.ts';
import { paging } from './references.ts';
import { defineTool, nextOffset, type Outcome, type ToolContext } from './tool.ts';

const TEXT_CHARACTERS = 400;

export const readInbox = defineTool({
  name: 'readInbox',
  description:
    'Lists the requests, reports and suggested corrections that people sent by mention, oldest first. Only a person can accept or dismiss one: "accept 3", "dismiss 3".',
  schema: z.strictObject(paging(10, 50)),
  permission: 'inspect',
  isOfUse: ({ settings }) => settings.agents.some(({ bluesky }) => bluesky.enabled),
  async run({ offset, limit }, context) {
    const all = await context.collection.requests();
    const total = all.length;
    if (total === 0) return { data: { total }, reply: 'The inbox is empty.' };
    const { wording } = context;
    const heading = `${link('The inbox', wording.url('/console/inbox'))} has ${counted(total, 'request')}.`;
    // A reply that is posted repeats no stranger's words.
    if (wording.isPublic) return { data: { total }, reply: heading };
    const items = all.slice(offset, offset + limit);
    const untrusted = items.map(({ id, at, from, text, postId, correction }) => ({
      id,
      at,
      from: from.name,
      post: postId,
      text: shorten(text, TEXT_CHARACTERS),
      correction: correction?.summary,
    }));
    const left = total - offset - items.length;
    const lines = [
      ...items.map((item) => describe(item, context)),
      ...(left > 0 ? [`… and ${left} more`] : []),
    ];
    return {
      data: { total, next_offset: nextOffset(offset, { items, total }), untrusted },
      reply: `${heading}\n\n${bullets(lines)}\n\nSay \`accept N\` to make a correction, or \`dismiss N\`.`,
    };
  },
});

function describe({ id, from, text, postId, correction }: InboxRequest, { wording }: ToolContext): string {
  const about = postId ? `, about ${link(postId, wording.url(paths.post(postId)))}` : '';
  const effect = correction ? ` Accepting it will: ${correction.summary}` : '';
  return `**${id}**, from ${escapeMarkdown(from.name)}${about}: “${wording.quote(shorten(text, TEXT_CHARACTERS))}”${effect}`;
}

export const answerRequests = defineTool({
  name: 'answerRequests',
  description: "Takes requests out of the inbox. Accepting one makes the author's correction first.",
  schema: z.strictObject({
    ids: z.array(z.int()).min(1).max(500).or(z.literal('all')),
    accept: z.boolean(),
  }),
  permission: 'moderate',
  isOfUse: () => false,
  async run({ ids, accept }, context) {
    const { collection, turn, actor } = context;
    // A request is a stranger's text, and may well ask to be accepted.
    if (turn.isByModel) throw new UserError('Only a person can accept or dismiss a request.');
    const all = await collection.requests();
    const chosen = all.filter(({ id, correction }) =>
      ids === 'all' ? correction || !accept : ids.includes(id),
    );
    const unknown = ids === 'all' ? undefined : ids.find((id) => !chosen.some((each) => each.id === id));
    if (unknown !== undefined)
      throw new UserError(
        `The inbox has no request ${unknown}. Someone may have answered it, so nothing changed.`,
      );
    if (chosen.length === 0) return { data: {}, reply: 'The inbox has no such requests.' };
    if (accept) return acceptEach(chosen, context);
    const numbers = chosen.map(({ id }) => id);
    await collection.closeRequests(numbers);
    const which = chosen.length === 1 ? `request ${numbers[0]}` : counted(chosen.length, 'request');
    await collection.recordAction(actor, 'inbox', `Dismissed ${which}`);
    return { data: { dismissed: numbers }, changes: [`Dismissed ${which}.`] };
  },
});

/** The correction stays its author's word: it is held to their own posts again, and goes when they opt out. */
async function acceptEach(requests: InboxRequest[], context: ToolContext): Promise<Outcome> {
  const corrections = requests.map(({ id, from, correction }) => {
    const tool = correction && correctionNamed(correction.tool);
    if (tool) return { id, tool, args: correction.args, did: from.did };
    throw new UserError(`Request ${id} has no correction to accept. Deal with it, then say "dismiss ${id}".`);
  });
  let data: unknown;
  for (const { id, tool, args, did } of corrections) {
    const collection = context.collection.asAuthor({ did, mode: 'accepted' });
    const outcome = await tool.run(args, { ...context, collection });
    await collection.closeRequests([id]);
    // Noted one by one, since a later one may be refused.
    await context.turn.noteChanges([`Accepted request ${id}.`, ...(outcome.changes ?? [])]);
    data = outcome.data;
  }
  return { data };
}
