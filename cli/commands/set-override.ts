import { Argument, Command } from 'commander';
import { CARD_FIELDS, type CardField } from '../../lib/collection/classification.ts';
import { withDeps } from '../deps.ts';
import { findPost } from '../find-post.ts';
import { report } from '../output.ts';

export const command = new Command('set-override')
  .description("set a card field in a post's override. To change its kind, use `chat`")
  .argument('<id>', "the post's whole id, URL or AT URI")
  .addArgument(new Argument('<field>', 'the field to set').choices(CARD_FIELDS))
  .argument('<value...>', 'the new value; "" clears the field')
  .option('--json', 'print the result as JSON')
  .action((form: string, field: CardField, words: string[], { json }: { json?: boolean }) =>
    withDeps(async ({ collection }) => {
      const { id } = await findPost(collection, form);
      const value = words.join(' ').trim();
      await collection.setCardField(id, field, value, 'cli');
      const { override, post } = await findPost(collection, id);
      const line = value ? `Set ${field} of ${id} to "${value}".` : `Cleared ${field} of ${id}.`;
      report({ json: { id, override, watchMeta: post?.meta ?? null }, lines: [line] }, json);
    }),
  );
