import { Command } from 'commander';
import type { Bluesky } from '../../lib/bluesky/client.ts';
import { endorse, writePosts } from '../../lib/bluesky/posting.ts';
import { findThreadPost } from '../../lib/bluesky/thread-post.ts';
import { openBluesky } from '../../lib/ingest/open-bluesky.ts';
import { type Context, withContext } from '../context.ts';
import { type AgentChoice, agentOption, chooseAgent } from './agent-option.ts';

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
  .addOption(agentOption())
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
    .addOption(agentOption())
    .action((reference: string, choice: AgentChoice) =>
      withAccount(choice, async (bluesky) => {
        console.log(await endorse(bluesky, how, await findThreadPost(bluesky, reference)));
      }),
    );
}

export function withAccount(
  choice: AgentChoice,
  work: (bluesky: Bluesky, context: Context) => Promise<void>,
): Promise<void> {
  return withContext((context) =>
    work(openBluesky(context, chooseAgent(context.settings, choice).bluesky), context),
  );
}
