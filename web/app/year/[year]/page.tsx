import { notFound } from 'next/navigation';
import type { ReactNode } from 'react';
import type { Page } from '../../../../lib/collection/collection.ts';
import type { Watch } from '../../../../lib/collection/watch.ts';
import { Counts } from '../../../components/counts.tsx';
import { Day, type When } from '../../../components/day.tsx';
import { Filters, Tabs } from '../../../components/filters.tsx';
import { Head } from '../../../components/head.tsx';
import { MostWorn } from '../../../components/overview/bar-charts.tsx';
import { MonthChart } from '../../../components/overview/month-chart.tsx';
import { HeaderLinks, PageHeader } from '../../../components/page-header.tsx';
import { More } from '../../../components/pager.tsx';
import { Section } from '../../../components/section.tsx';
import { Shelf } from '../../../components/watch/shelf.tsx';
import { findYear, yearsOf } from '../../../lookup.ts';
import { type PageProps, readRequest } from '../../../page-request.ts';
import { boxPath, under } from '../../../paths.ts';
import { collection, hasSeveralOwners } from '../../../site.ts';
import { counted } from '../../../text/counts.ts';
import { authorName, siteName } from '../../../text/wording.ts';

export default async function YearPage(props: PageProps<'year'>): Promise<ReactNode> {
  const { author, year: typed } = await readRequest(props);
  const [review, { byMonth }] = await Promise.all([
    findYear(typed, author),
    collection().overview(author?.did),
  ]);
  const { year, postCount, wornCount, arrived, left, mostWorn, neglected } = review ?? notFound();
  const whose = author ? authorName(author) : siteName();
  const withOwners = !author && hasSeveralOwners();
  const pathOf = (year: number): string => under(author, `/year/${year}`);
  const tabs = yearsOf(byMonth).map((each) => ({
    name: `${each}`,
    href: pathOf(each),
    chosen: each === year,
  }));
  const shelf = (
    id: string,
    title: string,
    { items, total }: Page<Watch>,
    dayOf: (watch: Watch) => When,
  ): ReactNode =>
    total > 0 && (
      <Section id={id} title={title} wide>
        <Shelf
          watches={items}
          withOwners={withOwners}
          note={(watch) => (
            <>
              {title} <Day at={dayOf(watch)} />
            </>
          )}
        />
        <More items={items} total={total} />
      </Section>
    );

  return (
    <>
      <Head
        title={[author && whose, `${year} in review`].filter(Boolean).join(' · ')}
        description={`${whose} in ${year}: ${counted(wornCount, 'watch worn')}, ${arrived.total} arrived and ${left.total} left.`}
        path={pathOf(year)}
        preview={{ fullsize: `${pathOf(year)}/preview.jpg`, alt: `The most worn watches of ${year}` }}
        feed={{ handle: author?.handle }}
      />
      <PageHeader eyebrow={whose} title={`${year} in review`}>
        <Counts
          counts={{ post: postCount, 'watch worn': wornCount, arrived: arrived.total, left: left.total }}
        />
        <HeaderLinks>
          <a href={boxPath({ author })}>Watch box</a>
          <a href={under(author, '/overview')}>In figures</a>
        </HeaderLinks>
      </PageHeader>
      {tabs.length > 1 && (
        <Filters>
          <Tabs label="Years" tabs={tabs} />
        </Filters>
      )}
      {mostWorn.length > 0 && (
        <Section id="most-worn" title="Most worn">
          <MostWorn watches={mostWorn} />
        </Section>
      )}
      {shelf('arrived', 'Arrived', arrived, ({ firstAt }) => firstAt)}
      {shelf('left', 'Left', left, ({ statusAt, lastAt }) => statusAt ?? lastAt)}
      {neglected.length > 0 && (
        <Section id="neglected" title="Neglected" wide>
          <Shelf watches={neglected} withOwners={withOwners} />
          <p data-centred>In the box before {year}, and not worn in it.</p>
        </Section>
      )}
      {postCount > 0 && (
        <Section id="months" title="Posts by month">
          <MonthChart byMonth={byMonth.filter(({ month }) => month.startsWith(`${year}`))} />
        </Section>
      )}
    </>
  );
}
