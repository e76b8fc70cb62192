import { Command } from 'commander';
import { stringify } from 'lossless-json';
import { inTimeOrder, postSchema, readPostFile } from '../../lib/classifier/post-file.ts';
import { fallbackWarner, openTimeline } from '../classifier/open.ts';
import { openSettings } from '../deps.ts';

export const command = new Command('classify')
  .description('classify the posts in a file, and touch no stored data')
  .argument('<file>', 'JSON Lines of {id?, author?, createdAt?, text, alt?}; - for standard input')
  .option('--explain', "add each verdict's source, reason and suggestions")
  .action(async (file: string, { explain }: { explain?: boolean }) => {
    const { settings, logger } = openSettings();
    const timeline = openTimeline(settings);
    const warn = fallbackWarner(logger);
    const posts = await readPostFile(file, postSchema);
    // A numeric id comes back as a number, in references too.
    const ids = new Map(posts.map(({ id }) => [String(id), id]));
    const asGiven = (id: string | null): unknown => (id === null ? null : ids.get(id));
    const lines = new Map<(typeof posts)[number] | undefined, object>();
    let printed = 0;
    for (const post of inTimeOrder(posts, logger)) {
      const prediction = await timeline.classify({ ...post, id: String(post.id) });
      warn(prediction);
      const { kind, brand, model, confidence, unidentified, suggestions, members, sold } = prediction;
      const references_post_id = asGiven(prediction.references_post_id);
      const line = { id: post.id, kind, brand, model, references_post_id, confidence, unidentified };
      const explanation = explain && {
        source: prediction.source,
        reason: prediction.reason,
        suggestions: suggestions?.map((each) => ({ ...each, watchId: asGiven(each.watchId) })),
        members: members?.map(asGiven),
        sold: sold && asGiven(sold),
        catalogue: prediction.catalogue,
      };
      lines.set(post, { ...line, ...explanation });
      // In the file's order, and each as soon as it can be, since a model is slow.
      while (lines.has(posts[printed])) console.log(stringify(lines.get(posts[printed++])));
    }
  });
