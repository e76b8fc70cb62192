import type { ReactNode } from 'react';
import { KINDS, showsOneWatch } from '../../../lib/collection/classification.ts';
import type { Stats } from '../../../lib/collection/collection.ts';
import { type GalleryView, galleryPath, under } from '../../paths.ts';
import { KIND_NAMES } from '../../text/kinds.ts';
import { Brands, Filters, Tabs } from '../filters.tsx';

/** Choosing a filter keeps the other, unless no post could match both: only a post of one watch has a brand. */
export function GalleryFilters({ view, stats }: { view: GalleryView; stats: Stats }): ReactNode {
  const { author, brand, kind } = view;
  const kinds = KINDS.filter((each) => stats.byKind[each] > 0 || each === kind);
  if (kinds.length === 0) return null;
  const tabs = [undefined, ...kinds].map((each) => ({
    name: each ? KIND_NAMES[each].many : 'All',
    href: galleryPath({
      author,
      brand: !each || showsOneWatch({ kind: each }) ? brand : undefined,
      kind: each,
    }),
    chosen: each === kind,
  }));
  const keptKind = kind && showsOneWatch({ kind }) ? kind : undefined;
  return (
    <Filters>
      <Tabs label="Filter by kind" tabs={tabs} />
      <Brands
        byBrand={stats.byBrand}
        brand={brand}
        hrefOf={(brand) => galleryPath({ author, brand, kind: brand ? keptKind : kind })}
        allBrandsHref={under(author, '/overview#brands')}
        withCounts={kind === 'unique-watch'}
      />
    </Filters>
  );
}
