import type { ReactNode } from 'react';
import { paths } from '../../../lib/collection/paths.ts';
import type { Author } from '../../../lib/collection/post.ts';
import { collection } from '../../collection.ts';
import { site } from '../../site.ts';
import { authorName } from '../../text/wording.ts';
import { CollectionCounts } from '../counts.tsx';
import { Notice } from '../notice.tsx';
import { HeaderLinks, PageHeader } from '../page-header.tsx';
import { Section } from '../section.tsx';
import { BrandChart } from './brand-chart.tsx';
import { MonthChart } from './month-chart.tsx';
import { MostPosted } from './most-posted.tsx';

export async function Overview({ author }: { author?: Author }): Promise<ReactNode> {
  const [stats, { mostPosted, byMonth }] = await Promise.all([
    collection().stats(author?.did),
    collection().overview(author?.did),
  ]);
  const withWatches = !site().classifierOff;
  return (
    <>
      <PageHeader eyebrow="The collection in figures" title={author ? authorName(author) : 'Overview'}>
        <CollectionCounts stats={stats} />
        {author && (
          <HeaderLinks>
            <a href={paths.author(author.handle)}>Gallery</a>
            <a href="/overview">Everyone’s figures</a>
          </HeaderLinks>
        )}
      </PageHeader>
      {stats.shown === 0 && (
        <Notice title="Nothing to count yet">The charts appear with the first post.</Notice>
      )}
      {withWatches && mostPosted.length > 0 && (
        <Section id="most-posted" title="Most posted">
          <MostPosted watches={mostPosted} />
        </Section>
      )}
      {byMonth.length > 0 && (
        <Section id="months" title="Posts by month">
          <MonthChart byMonth={byMonth} />
        </Section>
      )}
      {withWatches && stats.byBrand.length > 0 && (
        <Section id="brands" title="Watches by brand">
          <BrandChart brands={stats.byBrand} author={author} />
        </Section>
      )}
    </>
  );
}
