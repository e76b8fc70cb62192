import { z } from 'zod';
import { paths } from '../../lib/collection/paths.ts';
import { postFacts } from '../replies/facts.ts';
import { counted, escapeMarkdown, link } from '../replies/markdown.ts';
import { authorName, findAuthor } from './references.ts';
import { describeWeek, weekName } from './round-up.ts';
import { defineTool } from './tool.ts';

const BRANDS_IN_DATA = 100;
const BRANDS_IN_REPLY = 10;

export const getStats = defineTool({
  name: 'getStats',
  description:
    "Gives the all-time totals of the collection, or of one author's part of it. With a week, that week's round-up for everyone.",
  schema: z.strictObject({ author: authorName.optional(), week: weekName.optional() }),
  permission: 'read',
  async run(args, context) {
    if (args.week) return describeWeek(args.week, context);
    const { collection, wording } = context;
    const author = args.author ? await findAuthor(args.author, context) : undefined;
    const url = wording.url(author ? paths.author(author.handle) : '/');
    const { shown, uniqueCount, brandCount, byBrand, byKind } = await collection.stats(author?.did);
    const posts = `${link('The gallery', url)} has ${counted(shown, 'post')}`;
    if (!wording.watches) return { data: { url, posts: shown }, reply: `${posts}.` };

    const { mostPosted } = await collection.overview(author?.did);
    const named = byBrand
      .map(({ brand, count }) => ({ brand: wording.watchName({ brand }), count }))
      .filter(({ brand }) => brand);
    const brands = named
      .slice(0, BRANDS_IN_REPLY)
      .map(({ brand, count }) => `${escapeMarkdown(brand)} ${count}`);
    const kinds = Object.entries(byKind).map(([kind, count]) => `${kind} ${count}`);
    return {
      data: {
        url,
        posts: shown,
        unique_watches: uniqueCount,
        brands: brandCount,
        untrusted: { watches_by_brand: named.slice(0, BRANDS_IN_DATA) },
        posts_by_kind: byKind,
        most_posted: mostPosted
          .slice(0, 5)
          .map(({ first, count }) => ({ ...postFacts(first, wording), posts: count })),
      },
      reply: [
        `${posts}, with ${counted(uniqueCount, 'unique watch', 'unique watches')} from ${counted(brandCount, 'brand')}.\n`,
        ...(brands.length > 0
          ? [`- Brands: ${brands.join(', ')}${brandCount > brands.length ? ', …' : ''}`]
          : []),
        `- Kinds: ${kinds.join(', ')}`,
      ].join('\n'),
    };
  },
});
