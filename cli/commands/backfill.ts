import { Command, InvalidArgumentError, Option } from 'commander';
import { z } from 'zod';
import { type PostLink, parsePostLink, requireDid } from '../../lib/bluesky/post-link.ts';
import { readLines } from '../../lib/config/text-file.ts';
import {
  authorPosts,
  type BackfillReport,
  backfill,
  hashtagPosts,
  linkedPosts,
} from '../../lib/ingest/backfill.ts';
import { collectedHashtags } from '../../lib/ingest/deps.ts';
import { ingestDeps } from '../bluesky-clients.ts';
import { withDeps } from '../deps.ts';
import { progressLine, type Report, report } from '../output.ts';

interface Options {
  file?: string;
  author?: string;
  since?: number;
  untagged?: boolean;
  json?: boolean;
}

const NOT_A_POST = 'is not a post’s link or AT URI';
const dateSchema = z.union([z.iso.date(), z.iso.datetime({ offset: true, local: true })]);

export const command: Command = new Command('backfill')
  .description('import older posts; run it again to go on after an interruption')
  .argument('[posts...]', 'links to posts, or AT URIs')
  .addOption(
    new Option('--file <path>', 'read the links from a file, one a line; - is standard input').conflicts([
      'author',
      'since',
    ]),
  )
  .option('--author <handle>', 'import this account’s posts')
  .option('--since <date>', 'import the hashtags, or the account, back to this date', parseDate)
  .option('--untagged', 'also take named posts, or an account’s, that lack the hashtag')
  .option('--json', 'print the result as JSON')
  .action(async (posts: string[], options: Options) => {
    checkCall(posts, options);
    const { file, author, since, untagged, json } = options;
    const named = posts.map(
      (post) =>
        parsePostLink(post) ?? command.error(`error: "${post}" ${NOT_A_POST}. For a file, use --file.`),
    );
    const { links, unreadable } = file ? await readLinks(file) : { links: [], unreadable: [] };

    await withDeps(async (deps) => {
      const parts = ingestDeps(deps);
      const { source: bluesky, classifier, logger } = parts;
      const hashtags = await collectedHashtags(parts);
      const source = author
        ? authorPosts(bluesky, await requireDid(bluesky, author), hashtags, since ?? 0)
        : since === undefined
          ? linkedPosts(bluesky, [...named, ...links])
          : hashtagPosts(bluesky, hashtags, since);
      const progress = progressLine();
      const onProgress = ({ read, stored }: BackfillReport): void =>
        progress.show(`Read ${read} posts, stored ${stored}.`);
      const result = await backfill(parts, source, { untagged, onProgress }).finally(progress.end);
      const { problem } = await classifier.processBacklog();
      if (problem) logger.warn(problem);

      report(reportOf(result, unreadable), json);
      if (result.missing.length > 0 || unreadable.length > 0) process.exitCode = 1;
    });
  });

function checkCall(posts: string[], { file, author, since, untagged }: Options): void {
  const byName = posts.length > 0 || file !== undefined;
  const byWalk = author !== undefined || since !== undefined;
  if (byName === byWalk) command.error('error: give either links (or --file), or --author or --since.');
  if (untagged && !byName && !author) command.error('error: --untagged goes with links, --file or --author.');
}

function parseDate(value: string): number {
  if (!dateSchema.safeParse(value).success) throw new InvalidArgumentError('Write it as 2026-01-31.');
  return Date.parse(value);
}

/** Takes the links out of a list as people keep one: with bullets, quotes, commas, titles and `#` comments. */
async function readLinks(file: string): Promise<{ links: PostLink[]; unreadable: string[] }> {
  const links: PostLink[] = [];
  const unreadable: string[] = [];
  let number = 0;
  for await (const line of readLines(file)) {
    number++;
    const words = line
      .replace(/\p{Cf}/gu, '')
      .replace(/(?:^|\s)#.*/, '')
      .split(/[\s,;|"'`‘’“”<>()[\]]+/)
      .filter(Boolean);
    const found = words.flatMap((word) => parsePostLink(word.replace(/^[-*•]|\.$/g, '')) ?? []);
    for (const link of found) links.push(link);
    const addresses = words.filter((word) => word.includes('://')).length;
    if (words.length > 0 && found.length < Math.max(addresses, 1)) {
      unreadable.push(`Line ${number} ${NOT_A_POST}, such as https://bsky.app/profile/HANDLE/post/ID.`);
    }
  }
  return { links, unreadable };
}

function reportOf(result: BackfillReport, unreadable: string[]): Report {
  const { resumed, read, stored, held, known, keptOut, refusals, missing } = result;
  return {
    json: { ...result, unreadable },
    lines: [
      ...refusals.map(({ uri, reason }) => `${uri}: ${reason}`),
      ...(resumed ? ['Went on from where the last run stopped.'] : []),
      `Read ${read}: ${stored} stored${held ? ` (${held} of them held)` : ''}, ${known} already here, ${keptOut} kept out.`,
    ],
    problems: [...unreadable, ...missing.map((uri) => `${uri}: Bluesky does not show this post.`)],
  };
}
