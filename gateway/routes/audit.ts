import { z } from 'zod';
import { may } from '../../agent/operators/callers.ts';
import { asSeenBy, permissionsToUndo } from '../../agent/operators/changes.ts';
import type { AuditEntry, Collection } from '../../lib/collection/collection.ts';
import { authorDid } from '../../lib/collection/record.ts';
import { defineRoute } from '../http/route.ts';
import { limit } from '../limits.ts';

const POSTS_NAMED = 3;

const post = z.object({ id: z.string(), handle: z.string().nullable(), shown: z.boolean() });

const entry = z.object({
  id: z.string(),
  at: z.string(),
  actor: z.string(),
  action: z.string(),
  summary: z.string(),
  changes: z.array(z.object({ subject: z.string(), before: z.string(), after: z.string() })),
  posts: z.array(post).describe(`The first ${POSTS_NAMED} posts that it changed, as they are now.`),
  undoable: z.boolean().describe('It can be undone, and the caller may do that.'),
});

export const listAudit = defineRoute(
  {
    method: 'get',
    path: '/api/v1/audit',
    permission: 'inspect',
    summary: 'List the latest changes, newest first',
    query: z.object({ limit }),
    answer: z.array(entry),
  },
  async ({ query, caller }, { collection }) => {
    const [entries, undoable] = await Promise.all([
      collection.audit(query.limit),
      collection.undoable(query.limit),
    ]);
    return Promise.all(
      entries.map(async (each) => ({
        ...asSeenBy(caller, each),
        posts: await postsOf(each, collection),
        undoable: undoable.some(
          (change) => change.id === each.id && may(caller, ...permissionsToUndo(change, caller)),
        ),
      })),
    );
  },
);

async function postsOf({ changes }: AuditEntry, collection: Collection): Promise<z.infer<typeof post>[]> {
  const posts: z.infer<typeof post>[] = [];
  for (const { subject: id } of changes.slice(0, POSTS_NAMED)) {
    const found = await collection.inspect(id);
    if (!found) continue;
    // A removed post is erased, but its address still names its author.
    const author = found.post?.author ?? (await collection.knownAuthor(authorDid(found)));
    posts.push({
      id,
      handle: author?.handle ?? null,
      shown: found.post !== null && found.hiddenFor.length === 0,
    });
  }
  return posts;
}
