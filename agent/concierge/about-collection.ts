import { brandKey } from '../../lib/collection/classification.ts';
import { paths } from '../../lib/collection/paths.ts';
import type { Post } from '../../lib/collection/post.ts';
import { counted, escapeMarkdown, link } from '../replies/markdown.ts';
import type { Inquiry } from './inquiry.ts';
import { brandNamed, watchesNamed } from './named.ts';
import { authorName, dayOf, has, listed, watchCount, watchName, whose } from './phrases.ts';
import type { Topic } from './topics.ts';

const NAMED_IN_A_REPLY = 3;
const FIRST = { offset: 0, limit: 1 };

const ANSWERS = {
  'watch-count': countWatches,
  listing: countWatches,
  'post-count': countPosts,
  brands: rankBrands,
  'most-posted': findMostPosted,
  newest: (inquiry) => findByAge('newest', inquiry),
  oldest: (inquiry) => findByAge('first', inquiry),
} satisfies Partial<Record<Topic, (inquiry: Inquiry) => Promise<string>>>;

export function answerAboutCollection(topic: keyof typeof ANSWERS, inquiry: Inquiry): Promise<string> {
  return ANSWERS[topic](inquiry);
}

async function countWatches(inquiry: Inquiry): Promise<string> {
  const { collection, names, name, owner, wording } = inquiry;
  const { uniqueCount, brandCount, byBrand } = await collection.stats(owner?.did);
  if (!name) {
    return `${has(owner)} ${toGallery(watchCount(uniqueCount), inquiry)} from ${counted(brandCount, 'brand')}.`;
  }
  const brand = await brandNamed(collection, names, name);
  if (brand && names.vouched(brand)) {
    const count = byBrand.find((row) => brandKey(row.brand) === brandKey(brand))?.count ?? 0;
    if (count === 0) return `${has(owner)} no ${escapeMarkdown(brand)} ${toGallery('watches', inquiry)} yet.`;
    return `${has(owner)} ${toGallery(watchCount(count, brand), inquiry, brand)}.`;
  }
  const { watches, query, partial } = await watchesNamed(collection, names, name, owner?.did);
  if (watches.length === 0) return noSuchWatch(inquiry);
  const examples = await collection.posts(watches.slice(0, NAMED_IN_A_REPLY).map(({ id }) => id));
  const titles = examples.map((post) => watchName(post, inquiry));
  // A link is posted spelled out, so it may carry only words that the reply says anyway.
  const said = titles.join(' ').toLowerCase().split(/[ -]/);
  const isSaid = query
    .toLowerCase()
    .split(/[ -]/)
    .every((word) => said.includes(word));
  const label = `${partial ? 'at least ' : ''}${watchCount(watches.length, 'such')}`;
  const count = isSaid ? link(label, wording.url(paths.search(query))) : toGallery(label, inquiry);
  const lead = watches.length > examples.length ? ', among them' : ':';
  return `${has(owner)} ${count}${lead} ${listed(titles.map((title) => `the ${escapeMarkdown(title)}`))}.`;
}

async function countPosts(inquiry: Inquiry): Promise<string> {
  const { collection, names, name, owner } = inquiry;
  if (!name)
    return `${has(owner)} ${toGallery(counted((await collection.page({ did: owner?.did }, FIRST)).total, 'post'), inquiry)}.`;
  const brand = await brandNamed(collection, names, name);
  if (brand && names.vouched(brand)) {
    const { total } = await collection.page({ did: owner?.did, brand }, FIRST);
    return `${has(owner)} ${toGallery(counted(total, `${brand} post`), inquiry, total > 0 ? brand : undefined)}.`;
  }
  const { watches, partial } = await watchesNamed(collection, names, name, owner?.did);
  if (watches.length === 0) return noSuchWatch(inquiry);
  const total = watches.reduce((sum, { posts }) => sum + posts, 0);
  return `${has(owner)} ${partial ? 'at least ' : ''}${toGallery(counted(total, 'post'), inquiry)} of ${watchCount(watches.length, 'such')}.`;
}

async function rankBrands(inquiry: Inquiry): Promise<string> {
  const { byBrand, brandCount } = await inquiry.collection.stats(inquiry.owner?.did);
  if (brandCount === 0) return noSuchWatch({ ...inquiry, name: '' });
  const leaders = byBrand
    .slice(0, NAMED_IN_A_REPLY)
    .map(
      ({ brand, count }) =>
        `${escapeMarkdown(inquiry.names.vouched(brand) ?? 'an unlisted brand')} (${count})`,
    );
  const lead = brandCount > leaders.length ? ', led by' : ':';
  return `${has(inquiry.owner)} watches from ${toGallery(counted(brandCount, 'brand'), inquiry)}${lead} ${listed(leaders)}.`;
}

async function findMostPosted(inquiry: Inquiry): Promise<string> {
  const { owner } = inquiry;
  const [top, next] = await rankByPosts(inquiry);
  if (!top) return noSuchWatch(inquiry);
  const tie =
    next?.count === top.count ? `, level with the ${escapeMarkdown(watchName(next.first, inquiry))}` : '';
  return `${whose(owner)} most-posted ${inquiry.name ? 'one' : 'watch'} is ${titleOf(top.first, inquiry)}, with ${counted(top.count, 'post')}${tie}.`;
}

async function rankByPosts({
  collection,
  names,
  name,
  owner,
}: Inquiry): Promise<{ first: Post; count: number }[]> {
  if (!name) return (await collection.overview(owner?.did)).mostPosted;
  const leaders = (await watchesNamed(collection, names, name, owner?.did)).watches.slice(0, 2);
  const firsts = await collection.posts(leaders.map(({ id }) => id));
  return leaders.flatMap(({ id, posts }) =>
    firsts.filter((post) => post.id === id).map((first) => ({ first, count: posts })),
  );
}

async function findByAge(which: 'newest' | 'first', inquiry: Inquiry): Promise<string> {
  const firsts = (await oldestAndNewest(inquiry)).sort((a, b) => a.sortAt - b.sortAt);
  const post = firsts.at(which === 'first' ? 0 : -1);
  if (!post) return noSuchWatch(inquiry);
  return `${whose(inquiry.owner)} ${which} ${inquiry.name ? 'one' : 'watch'} is ${titleOf(post, inquiry)}, first posted on ${dayOf(post)}.`;
}

/** Watches' first posts, among which are both ends. */
async function oldestAndNewest({ collection, names, name, owner }: Inquiry): Promise<Post[]> {
  if (name) {
    const { watches } = await watchesNamed(collection, names, name, owner?.did);
    return collection.posts(watches.map(({ id }) => id));
  }
  const filter = { did: owner?.did, kind: 'unique-watch' } as const;
  const { items, total } = await collection.page(filter, FIRST);
  const last = await collection.page(filter, { offset: Math.max(0, total - 1), limit: 1 });
  return [...items, ...last.items];
}

function noSuchWatch(inquiry: Inquiry): string {
  return `${has(inquiry.owner)} no ${toGallery(inquiry.name ? 'such watch' : 'watches', inquiry)} yet.`;
}

function titleOf(first: Post, inquiry: Inquiry): string {
  const { owner, wording } = inquiry;
  const article = owner ? 'the' : `${authorName(first.author)}'s`;
  return `${article} ${link(watchName(first, inquiry), wording.url(paths.watch(first.id)))}`;
}

/** To the owner's gallery or everyone's, narrowed to a brand if one is given. */
function toGallery(label: string, { owner, wording }: Inquiry, brand?: string): string {
  const everyone = brand ? paths.brand(brand) : '/';
  const filter = brand ? `?brand=${encodeURIComponent(brand)}` : '';
  return link(label, wording.url(owner ? paths.author(owner.handle) + filter : everyone));
}
