import type { ReactNode } from 'react';
import { KINDS, showsOneWatch } from '../../../lib/collection/classification.ts';
import type { Stats } from '../../../lib/collection/collection.ts';
import { masthead } from '../../masthead.ts';
import { type GalleryView, galleryPath, under } from '../../paths.ts';
import { site } from '../../site.ts';
import { KIND_NAMES } from '../../text/kinds.ts';
import { Brands, Filters, Tabs } from '../filters.tsx';

export function GalleryFilters({ view, stats }: { view: GalleryView; stats: Stats }): ReactNode {
  const { shown } = masthead();
  const hasKinds = !site().classifierOff && (stats.postCount > 0 || view.kind);
  if (shown.length < 2 && !hasKinds) return null;
  const tags = [undefined, ...shown].map((tag) => ({
    name: tag ? `#${tag}` : 'All hashtags',
    href: galleryPath({ ...view, tag, page: 1 }),
    chosen: tag === view.tag,
  }));
  return (
    <Filters>
      {shown.length > 1 && <Tabs label="Filter by hashtag" tabs={tags} large />}
      {hasKinds && <WatchFilters view={view} stats={stats} />}
    </Filters>
  );
}

/** Choosing a filter keeps the other, unless no post could match both: only a post of one watch has a brand. */
function WatchFilters({ view, stats }: { view: GalleryView; stats: Stats }): ReactNode {
  const { author, brand, kind, tag } = view;
  const kinds = KINDS.filter((each) => stats.byKind[each] > 0 || each === kind);
  const tabs = [undefined, ...kinds].map((each) => ({
    name: each ? KIND_NAMES[each].many : 'All',
    href: galleryPath({
      author,
      brand: !each || showsOneWatch({ kind: each }) ? brand : undefined,
      kind: each,
      tag,
    }),
    chosen: each === kind,
  }));
  const keptKind = kind && showsOneWatch({ kind }) ? kind : undefined;
  return (
    <>
      <Tabs label="Filter by kind" tabs={tabs} />
      <Brands
        byBrand={stats.byBrand}
        brand={brand}
        hrefOf={(brand) => galleryPath({ author, brand, kind: brand ? keptKind : kind, tag })}
        allBrandsHref={under(author, '/overview#brands')}
        withCounts={kind === 'unique-watch' && !tag}
      />
    </>
  );
}
