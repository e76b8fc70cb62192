import type { ReactNode } from 'react';
import type { Stats } from '../../../lib/collection/collection.ts';
import type { Author } from '../../../lib/collection/post.ts';
import { FEED_FORMATS } from '../../feeds/addresses.ts';
import { overviewPath, withQuery } from '../../http/paths.ts';
import { site } from '../../site.ts';
import { profileUrl } from '../../text/rich-text.ts';
import { authorName, siteName } from '../../text/wording.ts';
import { CollectionCounts } from '../counts.tsx';
import { HeaderLinks, PageHeader } from '../page-header.tsx';

export function GalleryHeading({ author, stats }: { author?: Author; stats: Stats }): ReactNode {
  if (!author) {
    return (
      <PageHeader title={siteName()} eyebrow={<Source />} frontPage>
        <CollectionCounts stats={stats} />
      </PageHeader>
    );
  }
  return (
    <PageHeader title={authorName(author)} eyebrow={`@${author.handle}`}>
      <CollectionCounts stats={stats} />
      <HeaderLinks>
        <a href={overviewPath(author)}>In figures</a>
        <a href={withQuery(FEED_FORMATS.rss.path, { handle: author.handle })}>Feed</a>
        <a href={profileUrl(author.did)}>Bluesky</a>
      </HeaderLinks>
    </PageHeader>
  );
}

function Source(): ReactNode {
  const { handles, hashtag, siteTitle } = site();
  const [owner] = handles;
  if (owner) {
    return (
      <>
        Kept by <a href={profileUrl(owner)}>@{owner}</a>
      </>
    );
  }
  return siteTitle ? `#${hashtag} on Bluesky` : 'Collected from Bluesky';
}
