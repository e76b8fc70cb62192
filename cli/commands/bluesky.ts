import { Command } from 'commander';
import { addDid, addList, disable, enable, refreshLists, setDefault } from '../bluesky/channel.ts';
import { like, post, publishFeed, repost } from '../bluesky/posting.ts';

export const command = new Command('bluesky').description('post, steer the channel, and publish the feeds');

const channel = [disable, enable, refreshLists, addDid, addList, setDefault];
for (const subcommand of [post, like, repost, ...channel, publishFeed]) {
  subcommand.option('--agent <name>', 'whose account and channel; needed when several agents have one');
  command.addCommand(subcommand);
}
