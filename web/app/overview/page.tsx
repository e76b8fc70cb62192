import type { ReactNode } from 'react';
import { CollectionCounts } from '../../components/counts.tsx';
import { Head } from '../../components/head.tsx';
import { Notice } from '../../components/notice.tsx';
import { BrandChart, MostWorn } from '../../components/overview/bar-charts.tsx';
import { MonthChart } from '../../components/overview/month-chart.tsx';
import { HeaderLinks, PageHeader } from '../../components/page-header.tsx';
import { Section } from '../../components/section.tsx';
import { yearsOf } from '../../lookup.ts';
import { type PageProps, readRequest } from '../../page-request.ts';
import { under } from '../../paths.ts';
import { collection, site } from '../../site.ts';
import { authorName } from '../../text/wording.ts';

const YEARS_LINKED = 3;

export default async function OverviewPage(props: PageProps): Promise<ReactNode> {
  const { author } = await readRequest(props);
  const [stats, { mostPosted, byMonth }] = await Promise.all([
    collection().stats(author?.did),
    collection().overview(author?.did),
  ]);
  const withWatches = !site().classifierOff;
  return (
    <>
      <Head
        title={author ? `${authorName(author)} · Overview` : 'Overview'}
        description={`${author ? `@${author.handle}’s` : 'The'} collection in figures and charts.`}
        path={under(author, '/overview')}
        feed={{ handle: author?.handle }}
      />
      <PageHeader eyebrow="The collection in figures" title={author ? authorName(author) : 'Overview'}>
        <CollectionCounts stats={stats} />
        <HeaderLinks>
          {author && <a href={under(author, '')}>Gallery</a>}
          {author && <a href="/overview">Everyone’s figures</a>}
          {withWatches &&
            yearsOf(byMonth)
              .slice(-YEARS_LINKED)
              .map((year) => (
                <a key={year} href={under(author, `/year/${year}`)}>
                  {year} in review
                </a>
              ))}
        </HeaderLinks>
      </PageHeader>
      {stats.shown === 0 && (
        <Notice title="Nothing to count yet">The charts appear with the first post.</Notice>
      )}
      {withWatches && mostPosted.length > 0 && (
        <Section id="most-posted" title="Most worn">
          <MostWorn watches={mostPosted} />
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
