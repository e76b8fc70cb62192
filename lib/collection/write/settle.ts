import { canLead, linkOf, metasUnder } from '../claims.ts';
import type { PostRecord } from '../record.ts';
import { script } from '../store.ts';
import type { Transaction } from './transaction.ts';

const readMembers = script<string[]>(`
local all = {}
for _, key in ipairs(ARGV) do
  for _, member in ipairs(redis.call('ZRANGE', key, 0, -1)) do all[#all + 1] = member end
end
return all`);

/**
 * Brings the meta of every post that the draft affects up to date. While a watch's first post stands, a new
 * follow-on costs the same however many it has.
 */
export async function settle(tx: Transaction): Promise<void> {
  const [changed, left] = [[...tx.unsettled.changed], [...tx.unsettled.left]];
  if (changed.length === 0) return;
  tx.unsettled.changed.clear();
  tx.unsettled.left.clear();

  await loadAncestors(tx, [...changed, ...left]);
  const leaderless = [...changed, ...left]
    .map((id) => rootOf(tx, id))
    .filter((root) => !canLead(tx.get(root)));
  const affected = await withDescendants(tx, [...changed, ...leaderless]);

  const watches = new Map<string, PostRecord[]>();
  for (const record of affected) {
    const root = rootOf(tx, record.id);
    if (!watches.get(root)?.push(record)) watches.set(root, [record]);
  }
  for (const [root, members] of watches) {
    const metas = metasUnder(tx.get(root), members);
    for (const [at, { id }] of members.entries()) tx.update(id, { meta: metas[at] });
  }
}

async function loadAncestors(tx: Transaction, ids: string[]): Promise<void> {
  const seen = new Set(ids);
  for (let level = ids; level.length > 0; ) {
    level = (await tx.load(level)).flatMap((record) => linkOf(record) ?? []).filter((id) => !seen.has(id));
    for (const id of level) seen.add(id);
  }
}

/** Where a post's links end. In a cycle, its least id. */
function rootOf(tx: Transaction, id: string): string {
  const path = [id];
  for (let link = linkOf(tx.get(id)); link; link = linkOf(tx.get(link))) {
    if (path.includes(link)) return path.slice(path.indexOf(link)).sort()[0] as string;
    path.push(link);
  }
  return path.at(-1) as string;
}

async function withDescendants(tx: Transaction, ids: string[]): Promise<PostRecord[]> {
  const found = new Set(ids);
  for (let level = [...found]; level.length > 0; ) {
    const parents = new Set(level);
    // The index knows the stored links, and the drafts the new ones.
    const stored = await tx.load(await readMembers(tx.store, level.map(tx.store.keys.referrers)));
    const children = [...stored, ...tx.drafts()].filter(
      (each) => !found.has(each.id) && parents.has(linkOf(each) ?? ''),
    );
    level = [...new Set(children.map(({ id }) => id))];
    for (const id of level) found.add(id);
  }
  return [...found].flatMap((id) => tx.get(id) ?? []);
}
