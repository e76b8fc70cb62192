import { headers } from 'next/headers';
import type { ReactNode } from 'react';
import type { Picture } from '../../lib/collection/post.ts';
import { tagged } from '../masthead.ts';
import { absoluteUrl, FEED_FORMATS, withQuery } from '../paths.ts';
import { baseUrl } from '../site.ts';
import { siteName } from '../text/wording.ts';

interface Props {
  /** None on the front page. */
  title?: string;
  description?: string;
  /** The canonical one. */
  path: string;
  preview?: Pick<Picture, 'fullsize' | 'alt'>;
  feed?: { handle?: string; brand?: string; kind?: string; tag?: string };
  unlisted?: boolean;
}

/** A page's title, canonical link, preview and feed discovery. React moves them into `<head>`. */
export async function Head({
  title,
  description,
  path,
  preview,
  feed = {},
  unlisted,
}: Props): Promise<ReactNode> {
  const base = baseUrl(await headers());
  const summary = description || `Pictures tagged ${tagged(feed.tag)} on Bluesky, gathered in one gallery.`;
  return (
    <>
      <title>{title ? `${title} · ${siteName()}` : siteName()}</title>
      <meta name="description" content={summary} />
      {unlisted && <meta name="robots" content="noindex" />}
      <link rel="canonical" href={base + path} />
      {Object.values(FEED_FORMATS).map(({ type, path }) => (
        <link key={type} rel="alternate" type={type} href={base + withQuery(path, feed)} />
      ))}
      <meta property="og:type" content="website" />
      <meta property="og:site_name" content={siteName()} />
      <meta property="og:title" content={title || siteName()} />
      <meta property="og:description" content={summary} />
      <meta property="og:url" content={base + path} />
      {preview && <meta property="og:image" content={absoluteUrl(base, preview.fullsize)} />}
      {preview && <meta property="og:image:alt" content={preview.alt} />}
      <meta name="twitter:card" content={preview ? 'summary_large_image' : 'summary'} />
    </>
  );
}
