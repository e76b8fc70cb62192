import { notFound } from 'next/navigation';
import type { ReactNode } from 'react';
import { sayDays, type Week } from '../../../lib/base/time-zone.ts';
import type { RoundUp } from '../../../lib/collection/collection.ts';
import { paths } from '../../../lib/collection/paths.ts';
import { Counts } from '../../components/counts.tsx';
import { Grid } from '../../components/gallery/grid.tsx';
import { Head } from '../../components/head.tsx';
import { Notice } from '../../components/notice.tsx';
import { TopModels } from '../../components/overview/bar-charts.tsx';
import { HeaderLinks, PageHeader } from '../../components/page-header.tsx';
import { More, type Step, Steps } from '../../components/pager.tsx';
import { People } from '../../components/people.tsx';
import { Section } from '../../components/section.tsx';
import { Shelf } from '../../components/watch/shelf.tsx';
import { findWeek } from '../../lookup.ts';
import { type PageProps, readRequest } from '../../page-request.ts';
import { collection, hasSeveralOwners, site, timeZone } from '../../site.ts';
import { countsOfWeek, inWords } from '../../text/counts.ts';
import { siteName } from '../../text/wording.ts';

const POSTS_SHOWN = 12;
const WEEKDAYS = new Intl.DateTimeFormat('en-US', { weekday: 'long', timeZone: 'UTC' });

/** One week's round-up, or that of the latest week with a post. */
export default async function WeekPage(props: PageProps<'week'>): Promise<ReactNode> {
  const week = (await findWeek((await readRequest(props)).week)) ?? notFound();
  const [roundUp, { last }, { next }] = await Promise.all([
    collection().roundUp(week),
    collection().postedAround(week.since),
    collection().postedAround(week.before),
  ]);
  const [previous, following] = [last, next].map((time) =>
    time === undefined ? undefined : timeZone().weekOf(time),
  );
  const stepTo = (other?: Week): Step | undefined =>
    other && {
      href: paths.week(other.name),
      label: `Week ${other.number}${other.year === week.year ? '' : `, ${other.year}`}`,
    };
  const [earlier, later] = [stepTo(previous), stepTo(following)];
  const counts = countsOfWeek(roundUp, !site().classifierOff);
  const isQuiet = roundUp.posts.total === 0;
  return (
    <>
      <Head
        title={`Week ${week.number}, ${week.year}`}
        description={`${siteName()}, ${sayDays(week)}: ${inWords(counts).join(', ') || 'a quiet week'}.`}
        path={paths.week(week.name)}
        preview={
          isQuiet
            ? undefined
            : { fullsize: `${paths.week(week.name)}/preview.jpg`, alt: `Pictures of ${sayDays(week)}` }
        }
        unlisted={isQuiet}
      />
      <PageHeader eyebrow={sayDays(week)} title={`Week ${week.number}`}>
        <Counts counts={counts} />
        <HeaderLinks>
          {earlier && <a href={earlier.href}>← {earlier.label}</a>}
          <a href="/people">Everyone</a>
          {later && <a href={later.href}>{later.label} →</a>}
        </HeaderLinks>
      </PageHeader>
      {isQuiet ? <Notice title="A quiet week">Nobody posted in it.</Notice> : <Sections {...roundUp} />}
      <Steps label="Weeks" previous={earlier} next={later} place={week.name} />
    </>
  );
}

function Sections({ posts, newWatches, newPeople, topModels }: RoundUp): ReactNode {
  const withWatches = !site().classifierOff;
  return (
    <>
      {withWatches && newWatches.total > 0 && (
        <Section id="new-watches" title="New watches" wide>
          <Shelf
            watches={newWatches.items}
            withOwners={hasSeveralOwners()}
            note={({ firstAt }) => `Arrived on ${WEEKDAYS.format(Date.parse(timeZone().dayOf(firstAt)))}`}
          />
          <More {...newWatches} />
        </Section>
      )}
      {newPeople.total > 0 && (
        <Section id="new-people" title="New people" wide>
          <People people={newPeople.items} />
          <More {...newPeople} />
        </Section>
      )}
      {withWatches && topModels.length > 0 && (
        <Section id="top-models" title="Top models">
          <TopModels models={topModels} />
        </Section>
      )}
      <Section id="posts" title="The week’s posts" wide>
        <Grid posts={posts.items.slice(0, POSTS_SHOWN)} below />
        <More items={posts.items.slice(0, POSTS_SHOWN)} total={posts.total} />
      </Section>
    </>
  );
}
