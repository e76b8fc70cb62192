import { z } from 'zod';
import { sayDay } from '../../lib/base/time-zone.ts';
import { paths } from '../../lib/collection/paths.ts';
import { STATUSES } from '../../lib/collection/watch.ts';
import { sayPeriod } from '../language/periods.ts';
import { narrow, selectPosts, WATCH_ORDERS, type Wear } from '../language/select.ts';
import { watchFacts } from '../replies/facts.ts';
import { bullets, counted, link } from '../replies/markdown.ts';
import { authorName, idsOf, paging, periodWords, resolverOf, watchId } from './references.ts';
import { defineTool, listed, mayReadPrivately } from './tool.ts';

const SORTS = ['worn', 'least-worn', 'unworn', 'last-worn', 'newest', 'first', 'oldest', 'name'] as const;

export const findWatches = defineTool({
  name: 'findWatches',
  description:
    'Lists and counts watches, with how often and when each was worn. Use it for any question about watches, such as the most worn in a year, and never count posts yourself.',
  schema: z.strictObject({
    watch: watchId
      .optional()
      .describe('Any words of its brand, model, nickname, reference or colour, or an id.'),
    author: authorName.optional(),
    brand: z.string().trim().max(120).optional(),
    status: z.enum(STATUSES).optional(),
    period: periodWords.optional(),
    during: z
      .enum(['worn', 'not-worn', 'arrived', 'sold'])
      .optional()
      .describe('What the watch did in the period. Default: worn.'),
    sort: z
      .enum(SORTS)
      .default('worn')
      .describe('unworn: longest unworn first. newest, first: by arrival. oldest: by year made.'),
    ...paging(50, 100),
  }),
  permission: 'read',
  needsWatches: true,
  async run(args, context) {
    const { collection, wording } = context;
    const { watch: words, author, brand, status, sort, offset, limit } = args;
    const resolver = resolverOf(context);
    const did = author ? (await resolver.author(author)).did : undefined;
    const period = args.period ? resolver.period(args.period) : undefined;

    async function read(): Promise<{ rows: Wear[]; total: number }> {
      if (
        !words &&
        !period &&
        !args.during &&
        (sort === 'worn' || sort === 'unworn' || sort === 'newest' || sort === 'name')
      ) {
        const spelt = brand && context.classifier.names.spell(brand);
        const { items, total } = await collection.watches({ did, brand: spelt, status, sort, offset, limit });
        return { rows: await narrow(items, {}, resolver.calendar, collection), total };
      }
      const all = words ? await resolver.watches(words, { did }) : await resolver.allWatches(did, brand);
      const { watches } = brand ? await resolver.named(brand, { watches: all }) : { watches: all };
      const during = args.during ?? (sort === 'least-worn' || sort === 'unworn' ? 'there' : 'worn');
      const fitting = watches.filter((watch) => !status || watch.status === status);
      const rows = (await narrow(fitting, { during, period }, resolver.calendar, collection)).sort(
        WATCH_ORDERS[sort],
      );
      return { rows: rows.slice(offset, offset + limit), total: rows.length };
    }
    const { rows, total } = await read();
    const rest = Math.max(0, total - offset - rows.length);
    const hasOneOwner = new Set(rows.map(({ watch }) => watch.owner.did)).size === 1;
    const lines = rows.map(
      ({ watch, count }) =>
        `${wording.watchTitle(watch, !hasOneOwner).replace(/^the /, '')}: ${counted(count, 'post')}, last worn on ${sayDay(resolver.calendar.dayOf(watch.lastAt))}`,
    );
    const heading =
      link(counted(total, 'watch', 'watches'), wording.url('/watches')) +
      (period ? ` ${sayPeriod(period)}` : '');
    return {
      data: {
        total,
        period: sayPeriod(period),
        next_offset: rest > 0 ? offset + rows.length : undefined,
        watches: rows.map(({ watch, count }) => ({
          ...watchFacts(watch, wording),
          posts_in_period: period && count,
        })),
      },
      reply:
        total > 0
          ? `${heading}:\n\n${bullets(rest > 0 ? [...lines, `… and ${rest} more`] : lines)}`
          : `${heading}.`,
      focus: { watches: idsOf(rows.map(({ watch }) => watch)) },
    };
  },
});

export const watchHistory = defineTool({
  name: 'watchHistory',
  description:
    "Gives one watch with its details, its maker's price and, to an operator, its private notes. Lists its posts.",
  schema: z.strictObject({
    id: watchId,
    sort: z.enum(['oldest', 'newest']).default('oldest'),
    ...paging(15, 25),
  }),
  permission: 'read',
  needsWatches: true,
  async run({ id, sort, offset, limit }, context) {
    const { collection, wording } = context;
    const resolver = resolverOf(context);
    const watch = await resolver.watch(id);
    const query = { ...resolver.calendar.bounds(), watches: [watch], oldestFirst: sort === 'oldest' };
    const page = await selectPosts({ ...query, offset, limit }, collection);
    const name = link(wording.watchLabel(watch), wording.url(paths.watch(watch.id)));
    const { data, reply, focus } = listed(
      `${name} is in ${counted(page.total, 'post')}:`,
      page,
      offset,
      context,
    );
    const privateNotes = mayReadPrivately(context) ? await collection.privateNotes(watch.id) : null;
    const [price] = await collection.prices([watch]);
    const more = {
      private_notes: privateNotes ?? undefined,
      makers_price: price ? wording.price(price) : undefined,
    };
    return {
      data: { watch: { ...watchFacts(watch, wording), ...more }, ...data },
      reply,
      focus: { ...focus, watches: [watch.id] },
    };
  },
});
