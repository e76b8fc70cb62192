import { sayTags } from '../../lib/base/hashtags.ts';
import type { Post } from '../../lib/collection/post.ts';
import type { ToolDeps } from '../tools/tool.ts';
import type { AgentProfile, MemoryBlock } from '../turn.ts';

const CORRECTIONS = 5;
const POSTS_PER_CORRECTION = 3;

type Deps = Pick<ToolDeps, 'settings' | 'collection' | 'classifier' | 'memory'>;

/**
 * What operators wrote, then what code knows. Letta keeps one text for each label and shows it to every turn of an
 * agent, so no block depends on the caller, and none holds a stranger's words.
 */
export async function memoryOf(agent: AgentProfile, deps: Deps): Promise<MemoryBlock[]> {
  const blocks = await deps.memory.blocks(agent);
  blocks.push({ label: 'wristcheck_gallery', value: await gallery(deps) });
  if (!agent.readOnly) blocks.push({ label: 'wristcheck_corrections', value: await corrections(deps) });
  return blocks;
}

async function gallery({ settings, collection }: Deps): Promise<string> {
  const { hashtags, sample, handles, timeZone, classifier } = settings;
  const [owner, ...others] = handles;
  const [{ shown, uniqueCount, ownedCount, brandCount }, unsure, { collected }] = await Promise.all([
    collection.stats(),
    collection.reviewQueue({ offset: 0, limit: 0 }),
    collection.hashtags(hashtags),
  ]);
  const watches = ` Watches: ${uniqueCount}, ${ownedCount} of them still owned. Brands: ${brandCount}. Posts to review: ${unsure.total}.`;
  return [
    `Hashtag: ${sayTags(collected)}${sample ? ' (an invented sample)' : ''}. Time zone: ${timeZone}.`,
    owner
      ? `Owner: ${owner}, who is "me" unless a message comes from another account.${others[0] ? ` Other accounts: ${others.length}.` : ''}`
      : 'Owner: none. Anyone may post.',
    `Posts: ${shown}.${classifier.model === 'off' ? '' : watches}`,
  ].join('\n');
}

/** An entry's own words may hold a name from a caption, so a post's name is cut down to what the catalogue knows. */
async function corrections({ settings, collection, classifier }: Deps): Promise<string> {
  function filing({ id, meta }: Post): string {
    if (!meta || settings.classifier.model === 'off') return id;
    const name = meta.brand && classifier.names.publicName(meta.brand, meta.model);
    return `${id} (now ${[meta.kind, name].filter(Boolean).join(' ')})`;
  }
  const lines = (await collection.audit(CORRECTIONS)).map(async ({ at, actor, action, changes }) => {
    const posts = await collection.posts(
      changes.slice(0, POSTS_PER_CORRECTION).map(({ subject }) => subject),
    );
    return `${at.slice(0, 16)}Z, by ${actor}: ${action === 'watch' ? 'changed a watch' : action} ${posts.map(filing).join(', ')}`.trim();
  });
  if (lines.length === 0) return 'Nothing has been changed yet.';
  return [
    'The latest changes, newest first. auditLog has their details.',
    ...(await Promise.all(lines)),
  ].join('\n');
}
