import { Command } from 'commander';
import { UserError } from '../../lib/base/errors.ts';
import { sayTags } from '../../lib/base/hashtags.ts';
import type { Bluesky } from '../../lib/bluesky/client.ts';
import { explainWrite, likeOrRepost, writePosts } from '../../lib/bluesky/posting.ts';
import { findThreadPost } from '../../lib/bluesky/thread-post.ts';
import {
  blueskyFeeds,
  FEED_GENERATOR,
  feedUri,
  PUBLISHER_NOTE,
  serviceDid,
} from '../../lib/collection/bluesky-feeds.ts';
import type { Settings } from '../../lib/config/settings.ts';
import { openBluesky } from '../../lib/ingest/deps.ts';
import { type Deps, withDeps } from '../deps.ts';
import { type AgentChoice, chooseAgent } from './agent-option.ts';

const POST_HELP = 'an AT URI, or a link on bsky.app';

interface PostOptions extends AgentChoice {
  text: string;
  replyTo?: string;
  threaded?: boolean;
}

export const post = new Command('post')
  .description('write a post, and print its URI')
  .requiredOption('-t, --text <text>', 'at most 300 characters, unless threaded')
  .option('--reply-to <post>', POST_HELP)
  .option('--threaded', 'split a longer text into a thread')
  .action(({ text, replyTo, threaded, ...choice }: PostOptions) =>
    withAccount(choice, async (bluesky) => {
      const parent = replyTo === undefined ? undefined : await findThreadPost(bluesky, replyTo);
      for await (const { uri } of writePosts(bluesky, { text, parent, threaded })) console.log(uri);
    }),
  );

export const like = endorsement('like');
export const repost = endorsement('repost');

function endorsement(how: 'like' | 'repost'): Command {
  return new Command(how)
    .description(`${how} a post once, and print the ${how}'s URI`)
    .argument('<post>', POST_HELP)
    .action((reference: string, choice: AgentChoice) =>
      withAccount(choice, async (bluesky) => {
        console.log(await likeOrRepost(bluesky, how, await findThreadPost(bluesky, reference)));
      }),
    );
}

function withAccount(
  choice: AgentChoice,
  work: (bluesky: Bluesky, deps: Deps) => Promise<void>,
): Promise<void> {
  return withDeps((deps) => work(openBluesky(deps, chooseAgent(deps.settings, choice).bluesky), deps));
}

/** The lexicon's limit on a feed's name. */
const NAME_GRAPHEMES = 24;
/** So many fit in a feed's description. */
const HASHTAGS_NAMED = 3;

export const publishFeed = new Command('publish-feed')
  .description('publish the collection as Bluesky feeds that the gallery at SITE_URL serves')
  .action((choice: AgentChoice) =>
    withAccount(choice, async (bluesky, { settings, collection, logger }) => {
      const site = publicUrl(settings);
      if (!/^https:\/\/[^:/]+$/.test(site)) {
        logger.warn(
          `Bluesky asks for a feed at the root of a host, over HTTPS on port 443. It may not reach ${site}.`,
        );
      }
      const agent = await bluesky.agent();
      const repo = agent.assertDid;
      if ((await collection.note(PUBLISHER_NOTE)) !== repo)
        await collection.setNote(PUBLISHER_NOTE, repo, 'cli');

      const { shown } = await collection.hashtags(settings.hashtags);
      const title = [...new Intl.Segmenter().segment(settings.gallery.title ?? `#${shown[0]}`)];
      for (const feed of blueskyFeeds(settings.classifier.model === 'off')) {
        const name = title.slice(0, NAME_GRAPHEMES - feed.suffix.length).map(({ segment }) => segment);
        const record = {
          $type: FEED_GENERATOR,
          did: serviceDid(site),
          displayName: name.join('').trim() + feed.suffix,
          description: `${feed.describe(sayTags(shown.slice(0, HASHTAGS_NAMED)))}\n${site}`,
          createdAt: new Date().toISOString(),
        };
        await agent.com.atproto.repo
          .putRecord({ repo, collection: FEED_GENERATOR, rkey: feed.key, record })
          .catch(explainWrite);
        console.log(`${feedUri(repo, feed)} https://bsky.app/profile/${repo}/feed/${feed.key}`);
      }
    }),
  );

function publicUrl({ sample, gallery }: Settings): string {
  if (sample)
    throw new UserError(
      "The sample's posts are not on Bluesky. Set HASHTAG_TO_WATCH before publishing a feed.",
    );
  if (!gallery.url)
    throw new UserError('Bluesky reads the feed from the gallery. Set SITE_URL to its public address.');
  return gallery.url;
}
