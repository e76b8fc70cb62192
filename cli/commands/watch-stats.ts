import { Command } from 'commander';
import { inShort, REVIEW_BELOW } from '../../lib/collection/classification.ts';
import type { Page, Range } from '../../lib/collection/collection.ts';
import type { Post } from '../../lib/collection/post.ts';
import { withDeps } from '../deps.ts';
import { report } from '../output.ts';

interface Options {
  lowConfidence?: boolean;
  listOther?: boolean;
  json?: boolean;
}

type Listed = Pick<Post, 'id' | 'text' | 'meta'> & { handle: string };

async function everyPost(read: (range: Range) => Promise<Page<Post>>): Promise<Listed[]> {
  const all: Listed[] = [];
  for (;;) {
    const { items } = await read({ offset: all.length, limit: 1000 });
    if (items.length === 0) return all;
    all.push(...items.map(({ id, author, text, meta }) => ({ id, handle: author.handle, text, meta })));
  }
}

function counts(title: string, rows: [string, number][]): string[] {
  return ['', title, ...rows.map(([name, count]) => `${`${count}`.padStart(7)}  ${name}`)];
}

function listing(title: string, posts: Listed[] | undefined): string[] {
  if (!posts) return [];
  const rows = posts.map(({ id, handle, text, meta }) => {
    const start = [...text.replace(/\s+/g, ' ')].slice(0, 70).join('');
    return `  ${id}  ${meta?.confidence.toFixed(2)}  ${inShort(meta)}  @${handle}: ${start}`;
  });
  return ['', `${title}: ${posts.length}`, ...rows];
}

export const command = new Command('watch-stats')
  .description('summarise the collection by kind, status and brand')
  .option('--low-confidence', `list the review queue: verdicts below ${REVIEW_BELOW}`)
  .option('--list-other', 'list the posts of kind "other"')
  .option('--json', 'print the result as JSON')
  .action((options: Options) =>
    withDeps(async ({ collection }) => {
      const stats = await collection.stats();
      const lowConfidence = options.lowConfidence ? await everyPost(collection.reviewQueue) : undefined;
      const other = options.listOther
        ? await everyPost((range) => collection.page({ kind: 'other' }, range))
        : undefined;
      const lines = [
        `Posts: ${stats.shown}, of which ${stats.postCount} are classified. Watches: ${stats.uniqueCount}. Brands: ${stats.brandCount}.`,
        ...counts('Posts by kind', Object.entries(stats.byKind)),
        ...counts('Watches by status', Object.entries(stats.byStatus)),
        ...counts(
          'Watches by brand',
          stats.byBrand.map(({ brand, count }) => [brand, count]),
        ),
        ...listing(`Confidence below ${REVIEW_BELOW}`, lowConfidence),
        ...listing('Of kind "other"', other),
      ];
      report({ json: { ...stats, lowConfidence, other }, lines }, options.json);
    }),
  );
