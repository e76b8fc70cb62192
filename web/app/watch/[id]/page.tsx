import type { Metadata } from 'next';
import { notFound } from 'next/navigation';
import type { ReactNode } from 'react';
import { paths } from '../../../../lib/collection/paths.ts';
import type { Post } from '../../../../lib/collection/post.ts';
import { collection } from '../../../collection.ts';
import { Counts } from '../../../components/counts.tsx';
import { HeaderLinks, PageHeader } from '../../../components/page-header.tsx';
import { Pager } from '../../../components/pager.tsx';
import { Timeline } from '../../../components/watch/timeline.tsx';
import { withQuery } from '../../../http/paths.ts';
import { type PageProps, pageIn, queryOf, rangeOf } from '../../../http/query.ts';
import { findWatch } from '../../../lookup.ts';
import { describePage } from '../../../metadata.ts';
import { authorName, watchNameOf, watchOf } from '../../../text/wording.ts';

async function viewOf(props: PageProps<'id'>): Promise<{ first: Post; name: string; page: number }> {
  const first = (await findWatch((await props.params).id)) ?? notFound();
  return { first, name: watchNameOf(first), page: pageIn(await queryOf(props)) };
}

export async function generateMetadata(props: PageProps<'id'>): Promise<Metadata> {
  const { first, name, page } = await viewOf(props);
  return describePage({
    title: `${name}: its history`,
    description: `${name}, from ${authorName(first.author)}’s first post of it to the latest.`,
    path: withQuery(paths.watch(first.id), { page }),
    cover: first,
    feed: { handle: first.author.handle },
  });
}

export default async function WatchPage(props: PageProps<'id'>): Promise<ReactNode> {
  const { first, name, page } = await viewOf(props);
  const range = rangeOf(page);
  const { items, total } = await collection().page({ watch: first.id }, range);
  const brand = watchOf(first)?.brand;
  return (
    <>
      <PageHeader eyebrow="One watch’s history" title={name}>
        <Counts counts={{ post: total }} />
        <HeaderLinks>
          <a href={paths.author(first.author.handle)}>{authorName(first.author)}</a>
          {brand && <a href={paths.brand(brand)}>More {brand}</a>}
        </HeaderLinks>
      </PageHeader>
      <Timeline posts={items} offset={range.offset} total={total} owner={first.author} />
      <Pager page={page} total={total} hrefOf={(page) => withQuery(paths.watch(first.id), { page })} />
    </>
  );
}
