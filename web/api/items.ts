import type { WatchMeta } from '../../lib/collection/classification.ts';
import { entryUri, type Facet, type Picture, type Post } from '../../lib/collection/post.ts';
import { absoluteUrl } from '../http/absolute-url.ts';
import { profileUrl } from '../text/rich-text.ts';
import { classificationOf } from '../text/wording.ts';

/** A post in the shape that rpj/watches serves. `id` and `imageAlts` are our own. */
export interface Item {
  uri: string;
  authorHandle: string;
  authorDisplayName: string;
  text: string;
  imageUrls: string[];
  createdAt: string;
  postUrl: string;
  facets?: Facet[];
  id: string;
  imageAlts: string[];
}

function toItem(base: string, post: Post, uri: string, pictures: Picture[]): Item {
  const { handle, displayName } = post.author;
  return {
    uri,
    authorHandle: handle,
    authorDisplayName: displayName || handle,
    text: post.text,
    imageUrls: pictures.map(({ fullsize }) => absoluteUrl(base, fullsize)),
    createdAt: post.createdAt,
    postUrl: `${profileUrl(handle)}/post${post.uri.slice(post.uri.lastIndexOf('/'))}`,
    facets: post.facets,
    id: post.id,
    imageAlts: pictures.map(({ alt }) => alt),
  };
}

export function pictureItem(base: string, post: Post, picture: Picture): Item {
  return toItem(base, post, entryUri(post.uri, picture.index), [picture]);
}

/** Named after its first picture, with its hero moved to the front. */
export function postItem(base: string, post: Post): Item {
  const { uri, pictures, hero } = post;
  const heroFirst = [...pictures.slice(hero, hero + 1), ...pictures.toSpliced(hero, 1)];
  return toItem(base, post, entryUri(uri, pictures[0]?.index ?? 0), heroFirst);
}

export function postDetail(base: string, post: Post): Item & { watchMeta: WatchMeta | null } {
  return { ...toItem(base, post, post.uri, post.pictures), watchMeta: classificationOf(post) };
}
