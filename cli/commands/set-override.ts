import { Argument, Command } from 'commander';
import { CARD_FIELDS, type CardField } from '../../lib/collection/classification.ts';
import { refreshPrice } from '../../lib/prices/refresh.ts';
import { withDeps } from '../deps.ts';
import { findPost, watchIn } from '../find-post.ts';
import { report } from '../output.ts';
import { priceLine } from '../price-line.ts';

export const command = new Command('set-override')
  .description("say where the prices of a post's watch are looked for. To change its kind, use `chat`")
  .argument('<id>', "the post's whole id, URL or AT URI")
  .addArgument(new Argument('<field>', 'the field to set').choices(CARD_FIELDS))
  .argument('<value...>', 'the new value; "" clears the field')
  .option('--json', 'print the result as JSON')
  .action((form: string, field: CardField, words: string[], { json }: { json?: boolean }) =>
    withDeps(async (deps) => {
      const { collection } = deps;
      const { id } = await findPost(collection, form);
      const value = words.join(' ').trim();
      await collection.setCardField(id, field, value, 'cli');
      const found = await findPost(collection, id);
      const line = value ? `Set ${field} of ${id} to "${value}".` : `Cleared ${field} of ${id}.`;
      const watch = await watchIn(collection, found);
      const prices = watch?.product_url ? [await refreshPrice(watch, deps)] : [];
      report(
        {
          json: { id, override: found.override, watchMeta: found.post?.meta ?? null, prices },
          lines: [line, ...prices.map((each) => priceLine('[price]', each))],
          problems: watch || !value ? [] : [`${id} shows no one watch, so this has no effect until it does.`],
        },
        json,
      );
    }),
  );
