import { z } from 'zod';
import { blueskyUrl, type Post } from '../../lib/collection/post.ts';
import { counted, escapeMarkdown, link } from '../replies/markdown.ts';
import { dayOf, type Wording } from '../replies/wording.ts';
import { findPost, postId } from './references.ts';
import { defineTool } from './tool.ts';

export const showPost = defineTool({
  name: 'showPost',
  description: 'Gives one post: its author, date, text and how it is filed.',
  schema: z.object({ id: postId }),
  permission: 'read',
  async run({ id }, context) {
    const { wording, settings } = context;
    const post = await findPost(id, context);
    const heading = [
      `${wording.name(post)}, ${dayOf(post)}`,
      counted(post.pictures.length, 'image'),
      !settings.sample && link('Bluesky', blueskyUrl(post)),
    ];
    const text = wording.quote(post.text);
    const paragraphs = [
      heading.filter(Boolean).join(' · '),
      wording.watches && filing(post, wording),
      text && `> ${text}`,
      wording.thumbnail(post),
    ];
    return { data: wording.factsAndText(post), reply: paragraphs.filter(Boolean).join('\n\n') };
  },
});

function filing({ meta, corrected }: Post, wording: Wording): string {
  const verdict = `**${wording.verdict(meta, corrected)}**`;
  if (!meta) return verdict;
  if (corrected) return `${verdict}, set by an operator.`;
  const judge = escapeMarkdown(meta.source ?? 'the classifier');
  return `${verdict}, by ${judge} with confidence ${meta.confidence.toFixed(2)}. ${wording.quote(meta.reason ?? '')}`.trim();
}
