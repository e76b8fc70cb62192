import { z } from 'zod';
import { UserError } from '../../lib/base/errors.ts';
import { CARD_FIELDS } from '../../lib/collection/classification.ts';
import { productAddress } from '../../lib/collection/price.ts';
import { refreshPrice } from '../../lib/prices/refresh.ts';
import { escapeMarkdown } from '../replies/markdown.ts';
import { resolverOf, watchId } from './references.ts';
import { defineTool } from './tool.ts';

const NAMES = { product_url: 'product URL', search_query: 'eBay search', reddit_query: 'Reddit search' };

export const setPriceSource = defineTool({
  name: 'setPriceSource',
  description:
    'Sets the maker\'s page from which a watch\'s price is read, or the words of its eBay or Reddit search. "" clears it.',
  schema: z.strictObject({
    watch: watchId,
    field: z.enum(CARD_FIELDS).default('product_url'),
    value: z.string().trim().max(2000),
  }),
  permission: 'administer',
  needsWatches: true,
  async plan({ watch: words, field, value }, context) {
    const watch = await resolverOf(context).watch(words);
    const isByModel = context.turn.isByModel || context.turn.run.request.channel === 'mcp';
    const isAddress = field === 'product_url' && value !== '';
    if (isAddress) productAddress(value);
    const subject = `the ${NAMES[field]} of ${context.wording.watchTitle(watch)}`;
    return {
      args: { watch: watch.id, field, value },
      summary: value ? `Set ${subject} to “${escapeMarkdown(value)}”.` : `Clear ${subject}.`,
      changes: 1,
      // A post may have told a model which address to fetch, or what to put in it.
      guard: isAddress && isByModel ? 'product-url' : undefined,
    };
  },
  async run({ watch: id, field, value }, context) {
    const { collection, wording, actor, turn } = context;
    const watch = await collection.watch(id);
    if (!watch) throw new UserError(`There is no watch ${id} in the collection.`);
    await collection.setCardField(watch.firstPostId, field, value, actor);
    const subject = `the ${NAMES[field]} of ${wording.watchTitle(watch)}`;
    const changes = [value ? `Set ${subject} to “${escapeMarkdown(value)}”.` : `Cleared ${subject}.`];
    const focus = { watches: [watch.id] };
    if (field !== 'product_url' || !value) return { data: { saved: true }, changes, focus };
    const result = await refreshPrice({ ...watch, product_url: value }, context, turn.signal);
    const outcome =
      'price' in result
        ? `The maker's price is ${wording.price(result.price)}.`
        : `No price was fetched: ${escapeMarkdown(result.error)}`;
    return { data: { saved: true, outcome }, changes: [`${changes.join('')} ${outcome}`], focus };
  },
});
