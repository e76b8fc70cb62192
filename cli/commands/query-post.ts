import { writeFile } from 'node:fs/promises';
import { Command } from 'commander';
import { messageOf, UserError } from '../../lib/base/errors.ts';
import type { Bluesky } from '../../lib/bluesky/client.ts';
import { parsePostLink, requireDid } from '../../lib/bluesky/post-link.ts';
import { type PostView, postViewSchema } from '../../lib/bluesky/post-view.ts';
import { postUri } from '../../lib/collection/post.ts';
import { admit, REJECT_REASONS } from '../../lib/ingest/admit.ts';
import { collectedHashtags, ingestKeys, openBluesky } from '../../lib/ingest/deps.ts';
import { WatchedAccounts } from '../../lib/ingest/watched-accounts.ts';
import { askCodeIfAttended } from '../bluesky-clients.ts';
import { type Deps, withDeps } from '../deps.ts';
import { withoutControls } from '../output.ts';

export const command: Command = new Command('query-post')
  .description('show a post as Bluesky has it, say whether it belongs, and save it to post-ID.json')
  .argument('<profile>', 'a handle or a DID; or the post’s link or AT URI, with no id')
  .argument('[id]', 'the post’s record key')
  .option('--json', 'print Bluesky’s JSON, and save no file')
  .action(async (profile: string, id: string | undefined, { json }: { json?: boolean }) => {
    const link =
      parsePostLink(id ? `at://${profile}/app.bsky.feed.post/${id}` : profile) ??
      command.error('error: give a handle and a post’s id, or the post’s link.');

    await withDeps(async (deps) => {
      const bluesky = openBluesky({ ...deps, askCode: askCodeIfAttended });
      const uri = postUri({ did: await requireDid(bluesky, link.actor), rkey: link.rkey });
      const raw = await bluesky.rawPost(uri);
      if (!raw) throw new UserError(`Bluesky does not show ${uri}. It is deleted, hidden or mistyped.`);
      const content = JSON.stringify(raw, null, 2);
      if (json) return console.log(content);

      const view = postViewSchema.safeParse(raw).data;
      const lines = view
        ? [...describe(view), await statusOf(view, deps, bluesky)]
        : ['The post is not valid.'];
      console.log(withoutControls([uri, ...lines].join('\n')));
      const file = `post-${link.rkey}.json`;
      await writeFile(file, `${content}\n`).catch((error) => {
        throw new UserError(`${file} could not be saved (${messageOf(error)}). Use --json to print it.`);
      });
      console.log(`Saved to ${file}.`);
    });
  });

function describe({ author, createdAt, text, pictures, labels }: PostView): string[] {
  return [
    `@${author.handle}, ${createdAt}`,
    text,
    ...pictures.map(({ fullsize, alt }, index) => `Picture ${index + 1}: ${fullsize} ${alt}`.trim()),
    ...(labels.length > 0 ? [`Labels: ${[...new Set(labels)].join(', ')}`] : []),
  ];
}

async function statusOf(view: PostView, deps: Deps, source: Bluesky): Promise<string> {
  const { settings, collection } = deps;
  const known = (await collection.standing([view.uri])).get(view.uri);
  if (known?.state === 'shown') return `The post is in the collection, as ${known.id}.`;
  if (known?.erased && known.erased !== 'expired') return `The post was ${known.erased}, and stays out.`;
  if ((await collection.excluded([view.author.did])).length > 0)
    return 'The author is blocked, or has opted out.';

  const watched = new WatchedAccounts({ ...deps, source, keys: ingestKeys(settings.namespace) });
  await watched.resolve();
  const rules = { hashtags: await collectedHashtags(deps), untagged: settings.sample };
  const { refusal } = admit(view, { ...rules, isWatched: (author) => watched.includes(author) }, Date.now());
  if (refusal) return `Kept out: the post ${REJECT_REASONS[refusal]}.`;
  return `Not in the collection. To add it: wristcheck backfill ${view.uri}`;
}
