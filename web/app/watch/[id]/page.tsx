import { notFound } from 'next/navigation';
import type { ReactNode } from 'react';
import { paths } from '../../../../lib/collection/paths.ts';
import { Counts } from '../../../components/counts.tsx';
import { Head } from '../../../components/head.tsx';
import { HeaderLinks, PageHeader } from '../../../components/page-header.tsx';
import { Pager } from '../../../components/pager.tsx';
import { Timeline } from '../../../components/watch/timeline.tsx';
import { findWatch } from '../../../lookup.ts';
import { type PageProps, readRequest } from '../../../page-request.ts';
import { withQuery } from '../../../paths.ts';
import { rangeOf } from '../../../query.ts';
import { collection } from '../../../site.ts';
import { authorName, heroOf, watchNameOf, watchOf } from '../../../text/wording.ts';

export default async function WatchPage(props: PageProps<'id'>): Promise<ReactNode> {
  const { id, page } = await readRequest(props);
  const first = (await findWatch(id)) ?? notFound();
  const [name, brand, range] = [watchNameOf(first), watchOf(first)?.brand, rangeOf(page)];
  const { items, total } = await collection().page({ watch: first.watchIds[0] ?? id }, range);
  const hrefOf = (page: number): string => withQuery(paths.watch(first.id), { page });
  return (
    <>
      <Head
        title={`${name}: its history`}
        description={`${name}, from ${authorName(first.author)}’s first post of it to the latest.`}
        path={hrefOf(page)}
        preview={heroOf(first)}
        feed={{ handle: first.author.handle }}
      />
      <PageHeader eyebrow="One watch’s history" title={name}>
        <Counts counts={{ post: total }} />
        <HeaderLinks>
          <a href={paths.author(first.author.handle)}>{authorName(first.author)}</a>
          {brand && <a href={paths.brand(brand)}>More {brand}</a>}
        </HeaderLinks>
      </PageHeader>
      <Timeline posts={items} offset={range.offset} total={total} owner={first.author} />
      <Pager page={page} total={total} hrefOf={hrefOf} />
    </>
  );
}
