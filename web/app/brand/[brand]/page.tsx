import { notFound } from 'next/navigation';
import type { ReactNode } from 'react';
import { paths } from '../../../../lib/collection/paths.ts';
import { Counts } from '../../../components/counts.tsx';
import { Grid } from '../../../components/gallery/grid.tsx';
import { Head } from '../../../components/head.tsx';
import { HeaderLinks, PageHeader } from '../../../components/page-header.tsx';
import { Pager } from '../../../components/pager.tsx';
import { SelfRefresh } from '../../../components/script.tsx';
import { findBrand } from '../../../lookup.ts';
import { tagFilter, tagged } from '../../../masthead.ts';
import { type PageProps, readRequest } from '../../../page-request.ts';
import { boxPath, FEED_FORMATS, withQuery } from '../../../paths.ts';
import { rangeOf, tagIn } from '../../../query.ts';
import { collection } from '../../../site.ts';
import { heroOf } from '../../../text/wording.ts';

export default async function BrandPage(props: PageProps<'brand'>): Promise<ReactNode> {
  const { brand: typed, query, page } = await readRequest(props);
  const tag = tagIn(query);
  const version = await collection().version();
  const { brand, count } = (await findBrand(typed)) ?? notFound();
  const { items, total } = await collection().page({ brand, tag: tagFilter(tag) }, rangeOf(page));
  const hrefOf = (page: number): string => withQuery(paths.brand(brand), { tag, page });
  return (
    <>
      <Head
        title={brand}
        description={`${brand} watches tagged ${tagged(tag)} on Bluesky.`}
        path={hrefOf(page)}
        preview={items[0] && heroOf(items[0])}
        feed={{ brand, tag }}
      />
      <PageHeader eyebrow={tag ? `Brand · #${tag}` : 'Brand'} title={brand}>
        <Counts counts={{ watch: tag ? 0 : count, post: total }} />
        <HeaderLinks>
          <a href={boxPath({ brand })}>Watches</a>
          <a href="/overview#brands">All brands</a>
          <a href={withQuery(FEED_FORMATS.rss.path, { brand, tag })}>Feed</a>
        </HeaderLinks>
      </PageHeader>
      <Grid posts={items} />
      <Pager page={page} total={total} hrefOf={hrefOf} />
      <SelfRefresh version={version} />
    </>
  );
}
