import escapeHtml from 'escape-html';
import { KINDS } from '../../lib/collection/classification.ts';
import { paths } from '../../lib/collection/paths.ts';
import { entryUri, type Post } from '../../lib/collection/post.ts';
import { tagFilter, tagged } from '../masthead.ts';
import { absoluteUrl, galleryPath, withQuery } from '../paths.ts';
import { brandIn, choiceIn, handleIn, type RouteRequest, rangeOf, tagIn } from '../query.ts';
import { collection, site } from '../site.ts';
import { KIND_NAMES } from '../text/kinds.ts';
import { printable, segmentsOf } from '../text/rich-text.ts';
import { authorName, classificationOf, headlineOf, picturesOf, siteName, watchOf } from '../text/wording.ts';

/** What the three formats have in common. Every URL is absolute, and all that goes into XML can be held by it. */
export interface Feed {
  title: string;
  description: string;
  pageUrl: string;
  selfUrl: string;
  updated: Date;
  items: FeedItem[];
}

export interface FeedItem {
  guid: string;
  url: string;
  title: string;
  text: string;
  html: string;
  picture: string | undefined;
  published: Date;
  /** A correction moves it, so that a reader takes the new title. */
  updated: Date;
  author: { name: string; url: string };
  categories: string[];
}

export async function loadFeed(path: string, { base, query }: RouteRequest): Promise<Feed> {
  const handle = handleIn(query, { atSign: true });
  const [brand, kind] = site().classifierOff ? [] : [brandIn(query), choiceIn(query, 'kind', KINDS)];
  const tag = tagIn(query);
  const author = handle ? await collection().author(handle) : undefined;
  // An unknown handle has an empty feed, so that a reader can subscribe before the first post.
  const posts =
    author === null
      ? []
      : (await collection().page({ did: author?.did, brand, kind, tag: tagFilter(tag) }, rangeOf(1))).items;
  const narrowing = [
    handle && `@${author?.handle ?? handle}`,
    tagFilter(tag) && `#${tag}`,
    brand,
    kind && KIND_NAMES[kind].many,
  ];
  // A watch is renamed on its first post, and that changes the titles of them all.
  const firsts = await collection().posts([
    ...new Set(posts.flatMap(({ meta }) => meta?.references_post_id ?? [])),
  ]);
  const items = posts.map((post) =>
    toItem(
      base,
      post,
      firsts.find(({ id }) => id === post.meta?.references_post_id),
    ),
  );
  return {
    title: printable([...new Set([siteName(), ...narrowing])].filter(Boolean).join(' · ')),
    description: printable(`Pictures tagged ${tagged(tag)} on Bluesky`),
    pageUrl: base + galleryPath({ author: author ?? undefined, brand, kind, tag }),
    selfUrl: base + withQuery(path, { handle, brand, kind, tag }),
    updated: new Date(Math.max(0, ...items.map(({ updated }) => updated.getTime()))),
    items,
  };
}

const classifiedAt = (post: Post): number => Date.parse(classificationOf(post)?.classified_at ?? '') || 0;

function toItem(base: string, post: Post, first?: Post): FeedItem {
  const pictures = picturesOf(post).map(({ fullsize, alt }) => ({
    url: printable(absoluteUrl(base, fullsize)),
    alt,
  }));
  const images = pictures.map(
    ({ url, alt }) => `<p><img src="${escapeHtml(url)}" alt="${escapeHtml(alt)}"></p>`,
  );
  const words = segmentsOf(post).map(({ text, href }) =>
    href ? `<a href="${escapeHtml(href)}">${escapeHtml(text)}</a>` : escapeHtml(text),
  );
  return {
    // The guid that rpj/watches gave the first picture, so that its subscribers see no repeats.
    guid: entryUri(post.uri, 0),
    url: base + paths.post(post.id),
    title: headlineOf(post),
    text: post.text,
    html: `<p>${words.join('').replaceAll('\n', '<br>')}</p>${images.join('')}`,
    picture: pictures[post.hero]?.url,
    published: new Date(post.sortAt),
    updated: new Date(Math.max(post.sortAt, classifiedAt(post), first ? classifiedAt(first) : 0)),
    author: { name: authorName(post.author), url: base + paths.author(post.author.handle) },
    categories: [classificationOf(post)?.kind, watchOf(post)?.brand].flatMap((name) => name ?? []),
  };
}
