import { notFound } from 'next/navigation';
import type { ReactNode } from 'react';
import { paths } from '../../../../lib/collection/paths.ts';
import type { Watch } from '../../../../lib/collection/watch.ts';
import { Day, dayName } from '../../../components/day.tsx';
import { Details, Fact } from '../../../components/details.tsx';
import { Grid } from '../../../components/gallery/grid.tsx';
import { Head } from '../../../components/head.tsx';
import { Pager } from '../../../components/pager.tsx';
import { Pictures } from '../../../components/post/pictures.tsx';
import { Section } from '../../../components/section.tsx';
import { TwoColumns } from '../../../components/two-columns.tsx';
import { Calendar } from '../../../components/watch/calendar.tsx';
import { PriceCard, SearchLinks } from '../../../components/watch/price-card.tsx';
import { Shelf } from '../../../components/watch/shelf.tsx';
import { Timeline } from '../../../components/watch/timeline.tsx';
import { findWatch } from '../../../lookup.ts';
import { type PageProps, readRequest } from '../../../page-request.ts';
import { boxPath, withQuery } from '../../../paths.ts';
import { rangeOf } from '../../../query.ts';
import { collection } from '../../../site.ts';
import { times } from '../../../text/counts.ts';
import { printable } from '../../../text/rich-text.ts';
import { nameOf, STATUS_NAMES } from '../../../text/watches.ts';
import { authorName } from '../../../text/wording.ts';

const OTHERS_SHOWN = 10;

export default async function WatchPage(props: PageProps<'id'>): Promise<ReactNode> {
  const { id, page } = await readRequest(props);
  const watch = (await findWatch(id)) ?? notFound();
  const range = rangeOf(page);
  const [history, familyShots, others, log] = await Promise.all([
    collection().page({ watch: watch.id }, range),
    collection().familyShots(watch.id, range),
    page === 1 ? collection().othersWith(watch) : [],
    collection().wearLog(watch.id),
  ]);
  const [name, owner] = [nameOf(watch), authorName(watch.owner)];
  const cover = { ...watch.cover.picture, alt: printable(watch.cover.picture.alt).trim() || name };
  const hrefOf = (page: number): string => withQuery(paths.watch(watch.id), { page });
  return (
    <>
      <Head
        title={name}
        description={`${owner}’s ${name}, worn ${times(watch.postCount)} since ${dayName(watch.firstAt)}.`}
        path={hrefOf(page)}
        preview={cover}
        feed={{ handle: watch.owner.handle }}
      />
      <TwoColumns back={{ href: boxPath({ author: watch.owner }), label: `${owner}’s watch box` }}>
        <Pictures pictures={[cover]} />
        <WatchDetails watch={watch} />
      </TwoColumns>
      <PriceCard watch={watch} />
      {page === 1 && (
        <Section id="calendar" title="On the wrist" wide>
          <Calendar {...log} />
        </Section>
      )}
      {others.length > 0 && (
        <Section id="who-else" title="Who else has one" wide>
          <Shelf watches={others.slice(0, OTHERS_SHOWN)} withOwners />
          {others.length > OTHERS_SHOWN && (
            <p data-centred>
              <a href={boxPath({ brand: watch.brand ?? undefined, sort: 'name' })}>See everyone’s</a>
            </p>
          )}
        </Section>
      )}
      {familyShots.items.length > 0 && (
        <Section id="family-shots" title="Family shots" wide>
          <Grid posts={familyShots.items} below />
        </Section>
      )}
      {history.items.length > 0 && (
        <Section id="history" title="History">
          <Timeline posts={history.items} offset={range.offset} total={history.total} owner={watch.owner} />
        </Section>
      )}
      <Pager page={page} total={Math.max(history.total, familyShots.total)} hrefOf={hrefOf} />
    </>
  );
}

function WatchDetails({ watch }: { watch: Watch }): ReactNode {
  const { brand, model, status, statusAt, owner } = watch;
  return (
    <Details
      eyebrow={STATUS_NAMES[status].one}
      brand={model && brand}
      title={model ?? nameOf(watch)}
      text={watch.notes}
      correctAt={`/console${paths.watch(watch.id)}`}
    >
      <Fact label="Nickname">{watch.nickname}</Fact>
      <Fact label="Reference">{watch.reference}</Fact>
      <Fact label="Year">{watch.year}</Fact>
      <Fact label="Strap">{watch.strap}</Fact>
      <Fact label="Worn" href="#history">
        {times(watch.postCount)}
      </Fact>
      <Fact label="First appeared" href={paths.post(watch.firstPostId)}>
        <Day at={watch.firstAt} />
      </Fact>
      <Fact label="Last worn" href={paths.post(watch.lastPostId)}>
        <Day at={watch.lastAt} />
      </Fact>
      <Fact label={status === 'owned' ? 'Owned since' : STATUS_NAMES[status].one}>
        {statusAt && <Day at={statusAt} />}
      </Fact>
      <Fact label="Worn by" href={paths.author(owner.handle)}>
        {authorName(owner)}
      </Fact>
      <Fact label="Brand" href={paths.brand(brand ?? '')}>
        {brand}
      </Fact>
      <SearchLinks watch={watch} />
    </Details>
  );
}
