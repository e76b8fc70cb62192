import type { ReactNode } from 'react';
import { sayTags } from '../../lib/base/hashtags.ts';
import { kindSchema } from '../../lib/collection/classification.ts';
import { CollectionCounts } from '../components/counts.tsx';
import { GalleryFilters } from '../components/gallery/filters.tsx';
import { Grid } from '../components/gallery/grid.tsx';
import { Head } from '../components/head.tsx';
import { Notice } from '../components/notice.tsx';
import { HeaderLinks, PageHeader } from '../components/page-header.tsx';
import { Pager } from '../components/pager.tsx';
import { SelfRefresh } from '../components/script.tsx';
import { masthead, tagFilter, tagged } from '../masthead.ts';
import { type PageProps, readRequest } from '../page-request.ts';
import { FEED_FORMATS, type GalleryView, galleryPath, under, withQuery } from '../paths.ts';
import { rangeOf, shortenedBrandIn, tagIn } from '../query.ts';
import { collection, site } from '../site.ts';
import { KIND_NAMES } from '../text/kinds.ts';
import { profileUrl } from '../text/rich-text.ts';
import { authorName, heroOf, siteName } from '../text/wording.ts';

/** Everyone's gallery, or one author's. */
export default async function GalleryPage(props: PageProps): Promise<ReactNode> {
  const { author, query, page } = await readRequest(props);
  const { brand, kind } = filtersIn(query);
  const tag = tagIn(query);
  const view = { author, brand, kind, tag, page };
  const [version, stats, { items, total }] = await Promise.all([
    collection().version(),
    collection().stats(author?.did),
    collection().page({ did: author?.did, brand, kind, tag: tagFilter(tag) }, rangeOf(page)),
  ]);
  const title = [
    author && authorName(author),
    tagFilter(tag) && `#${tag}`,
    brand,
    kind && KIND_NAMES[kind].many,
    page > 1 && `Page ${page}`,
  ];
  return (
    <>
      <Head
        title={title.filter(Boolean).join(' · ')}
        description={author && `Pictures that @${author.handle} tagged ${tagged(tag)} on Bluesky.`}
        path={galleryPath(view)}
        preview={items[0] && heroOf(items[0])}
        feed={{ handle: author?.handle, brand, kind, tag }}
      />
      <PageHeader
        title={author ? authorName(author) : siteName()}
        eyebrow={author ? `@${author.handle}` : <Source />}
        frontPage={!author || undefined}
      >
        <CollectionCounts stats={stats} />
        {author && (
          <HeaderLinks>
            {!site().classifierOff && <a href={under(author, '/watches')}>Watch box</a>}
            <a href={under(author, '/overview')}>In figures</a>
            <a href={withQuery(FEED_FORMATS.rss.path, { handle: author.handle })}>Feed</a>
            <a href={profileUrl(author.did)}>Bluesky</a>
          </HeaderLinks>
        )}
      </PageHeader>
      <GalleryFilters view={view} stats={stats} />
      <Grid posts={items} author={author} withHero={author && page === 1 && !brand && !kind && !tag} />
      {total === 0 && <Empty {...view} />}
      <Pager page={page} total={total} hrefOf={(page) => galleryPath({ ...view, page })} />
      <SelfRefresh version={version} />
    </>
  );
}

/** A reader who mistypes a filter still gets a gallery. */
function filtersIn(query: URLSearchParams): GalleryView {
  if (site().classifierOff) return {};
  const brand = shortenedBrandIn(query);
  return { brand, kind: kindSchema.safeParse(query.get('kind')).data };
}

function Source(): ReactNode {
  const { handles, siteTitle } = site();
  const { collected } = masthead();
  const [owner] = handles;
  if (owner) {
    return (
      <>
        Kept by <a href={profileUrl(owner)}>@{owner}</a>
      </>
    );
  }
  return siteTitle || collected.length > 1 ? `${sayTags(collected)} on Bluesky` : 'Collected from Bluesky';
}

function Empty({ author, brand, kind, tag }: GalleryView): ReactNode {
  if (brand || kind || tagFilter(tag)) {
    return (
      <Notice
        title="Nothing of the sort"
        action={{ href: galleryPath({ author }), label: 'Show everything' }}
      >
        No post here matches that filter.
      </Notice>
    );
  }
  if (site().handles.length > 0) {
    return (
      <Notice
        title="Start with what is already posted"
        action={{ href: '/console', label: 'Import in the console' }}
      >
        New pictures tagged {tagged()} will appear here by themselves. If this gallery is yours, bring in the
        earlier posts of @{site().handles[0]}
        {site().handles.length > 1 && ' and the others'} from the console, or say “import history” in chat.
      </Notice>
    );
  }
  return (
    <Notice title="The walls are still bare">
      Pictures tagged {tagged()} on Bluesky will hang here as they are posted. This page refreshes by itself.
    </Notice>
  );
}
