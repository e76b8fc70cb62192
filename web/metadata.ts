import type { Metadata } from 'next';
import { headers } from 'next/headers';
import type { Post } from '../lib/collection/post.ts';
import { FEED_FORMATS, type FeedFilter } from './feeds/addresses.ts';
import { absoluteUrl } from './http/absolute-url.ts';
import { withQuery } from './http/paths.ts';
import { baseUrl, site } from './site.ts';
import { heroOf, siteName } from './text/wording.ts';

interface PageFacts {
  /** None on the front page. */
  title?: string;
  description?: string;
  /** The canonical one. */
  path: string;
  /** The post whose hero a link preview shows. */
  cover?: Post;
  feed?: FeedFilter;
  unlisted?: boolean;
}

/** A page's title, canonical link, preview and feed discovery. */
export async function describePage({
  title,
  path,
  cover,
  feed = {},
  unlisted,
  ...facts
}: PageFacts): Promise<Metadata> {
  const base = baseUrl(await headers());
  const description =
    facts.description || `Pictures tagged #${site().hashtag} on Bluesky, gathered in one gallery.`;
  const picture = cover && heroOf(cover);
  const feeds = Object.values(FEED_FORMATS).map(({ type, path }) => [type, base + withQuery(path, feed)]);
  return {
    title: title ? `${title} · ${siteName()}` : siteName(),
    description,
    alternates: { canonical: base + path, types: Object.fromEntries(feeds) },
    robots: unlisted ? { index: false } : undefined,
    openGraph: {
      type: 'website',
      siteName: siteName(),
      title: title ?? siteName(),
      description,
      url: base + path,
      images: picture && { url: absoluteUrl(base, picture.fullsize), alt: picture.alt },
    },
  };
}
