import { Command, InvalidArgumentError } from 'commander';
import { inShort } from '../../lib/collection/classification.ts';
import type { Inspection } from '../../lib/collection/collection.ts';
import { pictureNamedIn } from '../../lib/collection/paths.ts';
import { blueskyUrl } from '../../lib/collection/post.ts';
import { withDeps } from '../deps.ts';
import { findPost } from '../find-post.ts';
import { report } from '../output.ts';

interface Options {
  delete?: boolean;
  imageNumber?: number;
  json?: boolean;
}

function imageNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('Give a whole number, counting from 0.');
  return Number(text);
}

function describe({ id, uri, post, hiddenFor, erased }: Inspection): string[] {
  const state = erased ?? (hiddenFor.length > 0 ? `hidden (${hiddenFor.join(', ')})` : inShort(post?.meta));
  const head = [`${id}: ${state}`, uri];
  if (!post) return head;
  return [
    ...head,
    blueskyUrl(post),
    `@${post.author.handle}, ${post.createdAt}`,
    post.text,
    ...post.pictures.map(({ index, fullsize }) => `#image${index}  ${fullsize}`),
  ];
}

export const command: Command = new Command('moderation')
  .description('show a stored post, or remove it for good')
  .argument('<id>', "the post's whole id, URL or AT URI")
  .option('--delete', 'remove the post from every page, feed and list, and keep it out')
  .option('--imageNumber <n>', 'with --delete, remove only the picture #imageN, counting from 0', imageNumber)
  .option('--json', 'print the result as JSON')
  .action((reference: string, options: Options) => {
    const { imageNumber: index } = options;
    if (index !== undefined && !options.delete) command.error('error: --imageNumber needs --delete');
    // Removing the whole post is not what someone means who names one of its pictures.
    const named = pictureNamedIn(reference);
    if (options.delete && named !== undefined && index === undefined) {
      command.error(
        `error: that names one picture. Add --imageNumber ${named}, or give the post's id alone.`,
      );
    }

    return withDeps(async ({ collection }) => {
      const found = await findPost(collection, reference);
      if (!options.delete) return report({ json: found, lines: describe(found) }, options.json);
      const { id } = found;
      if (index === undefined) await collection.remove([id], 'cli');
      else await collection.removePicture(id, index, 'cli');
      const line = `Removed ${index === undefined ? id : `#image${index} of ${id}`}. To take that back: wristcheck chat undo`;
      report({ json: await findPost(collection, id), lines: [line] }, options.json);
    });
  });
