import { z } from 'zod';
import { UserError } from '../../lib/base/errors.ts';
import type { Account } from '../../lib/collection/collection.ts';
import { POSTS_AT_ONCE } from '../../lib/collection/store.ts';
import { moderatedAccounts, moderatedPosts } from '../language/moderated.ts';
import { counted, escapeMarkdown } from '../replies/markdown.ts';
import { authorName, idsOf, mutedWords, postIds, sceneOf } from './references.ts';
import { changed, defineTool, named, type Plan, type ToolContext } from './tool.ts';

const MAX_ACCOUNTS = 2000;
const MAX_NAMED = 20;

/**
 * A removal or a block waits for approval, unless the moderator has the post before their eyes: on the console's
 * card, or right above a mention that says "spam", "hide" or "block". Undo takes either back.
 */
function guardFor(names: string[], { turn }: ToolContext): Plan['guard'] {
  const { command, channel, isSubjectAbove, message } = turn.run.request;
  const isKey = command !== undefined && channel !== 'mcp';
  const isPointedAt =
    isSubjectAbove && /^(?:this|them)$/.test(names.join()) && /\b(?:spam|scam|hide|block|ban)/i.test(message);
  return (isKey || isPointedAt) && !turn.readPosts ? undefined : 'remove';
}

export const removePost = defineTool({
  name: 'removePost',
  description:
    'Takes posts out of the gallery and keeps them out. They stay on Bluesky. Use it for spam or unwanted posts, not for one that is only filed wrongly.',
  schema: z.strictObject({ ids: postIds }),
  permission: 'moderate',
  async plan({ ids }, context) {
    const found = await moderatedPosts(ids, sceneOf(context));
    if (found.length === 0) throw new UserError('That list has no posts, so nothing changed.');
    const posts = found.slice(0, POSTS_AT_ONCE);
    const thumbnails = posts.length === 1 ? posts.map((post) => context.wording.thumbnail(post)) : [];
    const rest =
      found.length > posts.length ? [`Say it again for the other ${found.length - posts.length}.`] : [];
    const summary = [`Remove ${named(posts, context)}.`, ...thumbnails, ...rest].join(' ');
    return { args: { ids: idsOf(posts) }, summary, changes: posts.length, guard: guardFor(ids, context) };
  },
  async run({ ids }, context) {
    const changes = await context.collection.remove(ids, context.actor);
    const outcome = changed(changes, context);
    const hidden = changes.filter(({ before }) => !before).length;
    if (hidden > 0)
      outcome.changes?.push(`Removed ${counted(hidden, 'post')} that the gallery did not show.`);
    return outcome;
  },
});

/** `accounts` is the plan's: the names, looked up. An approval that has waited since format 1 lacks it. */
type Names = { author?: string; authors?: string[]; saying?: string[]; accounts?: Account[] };

const names = {
  author: authorName.optional(),
  authors: z.array(z.string().trim().min(1).max(300)).max(MAX_ACCOUNTS).optional(),
};

/** Those of the named accounts that the call would change, and a sentence on the others. */
async function accountsToChange(
  { author, authors = [], saying }: Names,
  block: boolean,
  context: ToolContext,
): Promise<{ accounts: Account[]; aside: string }> {
  const { collection, wording } = context;
  const given = [author ?? [], authors].flat();
  if (given.length === 0 && !saying)
    throw new UserError('Name an account, by its handle, DID or profile link.');
  const { accounts, unknown } = await moderatedAccounts(given, sceneOf(context));
  const all = new Map(
    [...accounts, ...(saying ? await collection.authorsSaying(saying) : [])].map((each) => [each.did, each]),
  );
  const blocked = new Set((await collection.blocked()).map(({ did }) => did));
  const due = [...all.values()].filter(({ did }) => blocked.has(did) !== block);
  const others = all.size - due.length;
  const aside = [
    unknown.length > 0 && `Bluesky has no account ${wording.isPublic ? 'of that name' : some(unknown)}.`,
    others > 0 &&
      `${counted(others, 'account is', 'accounts are')} ${block ? 'blocked already' : 'not blocked'}.`,
  ]
    .filter(Boolean)
    .join(' ');
  if (due.length > 0) return { accounts: due, aside: escapeMarkdown(aside) };
  throw new UserError(`${aside || 'No post has those words.'} Nothing changed.`);
}

function some(names: string[]): string {
  const rest = names.length - MAX_NAMED;
  return names.slice(0, MAX_NAMED).join(', ') + (rest > 0 ? ` and ${rest.toLocaleString('en')} more` : '');
}

export const accountName = ({ did, handle }: Account): string => escapeMarkdown(handle ? `@${handle}` : did);

const whom = (accounts: Account[]): string =>
  accounts[0] && accounts.length === 1 ? accountName(accounts[0]) : counted(accounts.length, 'account');

export const blockAuthor = defineTool<Names>({
  name: 'blockAuthor',
  description: "Takes all of some authors' posts out of the gallery, and keeps new ones out.",
  schema: z.strictObject({
    ...names,
    saying: mutedWords.optional().describe('Everyone who posted one of these phrases.'),
  }),
  permission: 'moderate',
  async plan(args, context) {
    const { accounts, aside } = await accountsToChange(args, true, context);
    const rows = await Promise.all(
      accounts.map(async (account) => ({
        name: accountName(account),
        shown: (await context.collection.page({ did: account.did }, { offset: 0, limit: 0 })).total,
      })),
    );
    const shown = rows.reduce((sum, row) => sum + row.shown, 0);
    // A member who was caught among spammers has the most posts, and so comes first.
    const list = rows.sort((a, b) => b.shown - a.shown).map((row) => `${row.name} (${row.shown})`);
    const summary = [
      `Block ${whom(accounts)}, which takes ${counted(shown, 'post')} out of the gallery.`,
      list.length > 1 && !context.wording.isPublic && `By their posts there: ${some(list)}.`,
      aside,
    ];
    return {
      args: { accounts },
      summary: summary.filter(Boolean).join(' '),
      changes: Math.max(accounts.length, shown),
      guard: guardFor([args.author ?? [], args.authors ?? [], args.saying ?? []].flat(), context),
    };
  },
  async run(args, context) {
    const { accounts } = args.accounts
      ? { accounts: args.accounts }
      : await accountsToChange(args, true, context);
    const { ids, entry } = await context.collection.setBlocked(accounts, true, context.actor);
    // A spammer's handle is an advert too.
    const name = context.wording.isPublic ? counted(accounts.length, 'account') : whom(accounts);
    return {
      data: {
        blocked: accounts.length > 1 ? accounts.length : (accounts[0]?.handle ?? accounts[0]?.did),
        hidden: ids.length,
        entry,
      },
      changes: [`Blocked ${name}: ${counted(ids.length, 'post')} left the gallery.`],
    };
  },
});

export const unblockAuthor = defineTool<Names & { aside?: string }>({
  name: 'unblockAuthor',
  description: "Lifts an operator's block on some authors. An author's own opt-out stays.",
  schema: z.strictObject(names),
  permission: 'moderate',
  async plan(args, context) {
    const found = await accountsToChange(args, false, context);
    // A person's list is one change. A model that has read posts must not unblock hundreds unasked.
    const changes = context.turn.readPosts ? found.accounts.length : 1;
    return { args: found, summary: `Unblock ${whom(found.accounts)}.`, changes };
  },
  async run(args, context) {
    const { accounts, aside } = args.accounts
      ? { ...args, accounts: args.accounts }
      : await accountsToChange(args, false, context);
    const { ids, entry } = await context.collection.setBlocked(accounts, false, context.actor);
    return {
      data: {
        unblocked: accounts.length > 1 ? accounts.length : (accounts[0]?.handle ?? accounts[0]?.did),
        restored: ids.length,
        entry,
      },
      reply: aside,
      changes: [`Unblocked ${whom(accounts)}: ${counted(ids.length, 'post')} came back.`],
    };
  },
});
