import { z } from 'zod';
import { defineRoute } from '../http/route.ts';
import { count, limit } from '../limits.ts';

const request = z.object({
  id: z.int(),
  at: z.string(),
  from: z.object({ did: z.string(), name: z.string() }),
  uri: z.string().describe('The post that asked.'),
  text: z.string().describe("A stranger's words."),
  post: z.object({ id: z.string() }).nullable().describe('What it is about, if the gallery shows that.'),
  correction: z
    .object({
      summary: z.string().describe('Markdown.'),
      reason: z.enum(['suggested', 'overruled', 'muted']),
    })
    .nullable()
    .describe('What accepting it with the tool answerRequests would do.'),
});

export const listInbox = defineRoute(
  {
    method: 'get',
    path: '/api/v1/inbox',
    permission: 'inspect',
    summary: 'List the requests and reports that came by mention, oldest first',
    query: z.object({ limit, offset: count }),
    answer: z.object({ items: z.array(request), total: z.int() }),
  },
  async ({ query: { offset, limit } }, { collection }) => {
    const all = await collection.requests();
    const page = all.slice(offset, offset + limit);
    const posts = await collection.posts(page.flatMap(({ postId }) => postId ?? []));
    const items = page.map(({ postId, correction, ...rest }) => ({
      ...rest,
      post: posts.find(({ id }) => id === postId) ?? null,
      correction: correction ? { summary: correction.summary, reason: correction.reason } : null,
    }));
    return { items, total: all.length };
  },
);
