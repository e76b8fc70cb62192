import type { Metadata } from 'next';
import { notFound } from 'next/navigation';
import type { ReactNode } from 'react';
import { paths } from '../../../../lib/collection/paths.ts';
import { collection } from '../../../collection.ts';
import { Counts } from '../../../components/counts.tsx';
import { Grid } from '../../../components/gallery/grid.tsx';
import { SelfRefresh } from '../../../components/gallery/self-refresh.tsx';
import { postsIn } from '../../../components/gallery/view.ts';
import { HeaderLinks, PageHeader } from '../../../components/page-header.tsx';
import { Pager } from '../../../components/pager.tsx';
import { FEED_FORMATS } from '../../../feeds/addresses.ts';
import { withQuery } from '../../../http/paths.ts';
import { type PageProps, pageIn, queryOf } from '../../../http/query.ts';
import { findBrand } from '../../../lookup.ts';
import { describePage } from '../../../metadata.ts';
import { site } from '../../../site.ts';

async function viewOf(props: PageProps<'brand'>): Promise<{ brand: string; count: number; page: number }> {
  const found = (await findBrand((await props.params).brand)) ?? notFound();
  return { ...found, page: pageIn(await queryOf(props)) };
}

export async function generateMetadata(props: PageProps<'brand'>): Promise<Metadata> {
  const { brand, page } = await viewOf(props);
  const { items } = await collection().page({ brand }, { offset: 0, limit: 1 });
  return describePage({
    title: brand,
    description: `${brand} watches tagged #${site().hashtag} on Bluesky.`,
    path: withQuery(paths.brand(brand), { page }),
    cover: items[0],
    feed: { brand },
  });
}

export default async function BrandPage(props: PageProps<'brand'>): Promise<ReactNode> {
  const { brand, count, page } = await viewOf(props);
  const [version, { items, total }] = await Promise.all([collection().version(), postsIn({ brand, page })]);
  return (
    <>
      <PageHeader eyebrow="Brand" title={brand}>
        <Counts counts={{ watch: count, post: total }} />
        <HeaderLinks>
          <a href="/overview#brands">All brands</a>
          <a href={withQuery(FEED_FORMATS.rss.path, { brand })}>Feed</a>
        </HeaderLinks>
      </PageHeader>
      <Grid posts={items} />
      <Pager page={page} total={total} hrefOf={(page) => withQuery(paths.brand(brand), { page })} />
      <SelfRefresh version={version} />
    </>
  );
}
