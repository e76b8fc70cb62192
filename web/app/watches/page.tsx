import { notFound } from 'next/navigation';
import type { ReactNode } from 'react';
import { STATUSES, type Status, WATCH_SORTS } from '../../../lib/collection/watch.ts';
import { Counts } from '../../components/counts.tsx';
import { Brands, Filters, Tabs } from '../../components/filters.tsx';
import { Head } from '../../components/head.tsx';
import { Notice } from '../../components/notice.tsx';
import { HeaderLinks, PageHeader } from '../../components/page-header.tsx';
import { Pager } from '../../components/pager.tsx';
import { Section } from '../../components/section.tsx';
import { Shelf } from '../../components/watch/shelf.tsx';
import { yearsOf } from '../../lookup.ts';
import { type PageProps, readRequest } from '../../page-request.ts';
import { type BoxView, boxPath, under, withQuery } from '../../paths.ts';
import { rangeOf, shortenedBrandIn } from '../../query.ts';
import { collection, hasSeveralOwners, site } from '../../site.ts';
import { counted, numeral } from '../../text/counts.ts';
import { SORT_NAMES, STATUS_NAMES } from '../../text/watches.ts';
import { authorName, siteName } from '../../text/wording.ts';

const SHELVES = ['owned', 'borrowed', 'sold'] as const;
/** Of each shelf under the first. The rest are a link away. */
const SHELF_LENGTH = 10;

export default async function WatchBoxPage(props: PageProps): Promise<ReactNode> {
  if (site().classifierOff) notFound();
  const { author, query, page } = await readRequest(props);
  // A reader who mistypes a filter still gets the box.
  const brand = shortenedBrandIn(query);
  const sort = WATCH_SORTS.find((each) => each === query.get('sort')) ?? 'worn';
  const status = STATUSES.find((each) => each === query.get('status'));
  const view: BoxView = { author, brand, sort, status };
  const paged = status ?? 'owned';

  const [stats, { byMonth }, ...shelves] = await Promise.all([
    collection().stats(author?.did),
    collection().overview(author?.did),
    ...SHELVES.map(async (each) => {
      const range = each === paged ? rangeOf(page) : rangeOf(1, status || page > 1 ? 0 : SHELF_LENGTH);
      return {
        status: each,
        ...(await collection().watches({ did: author?.did, brand, sort, status: each, ...range })),
      };
    }),
  ]);
  const { items = [], total = 0 } = shelves.find((shelf) => shelf.status === paged) ?? {};
  const others = shelves.filter((shelf) => shelf.status !== paged && shelf.items.length > 0);
  const year = yearsOf(byMonth).at(-1);
  const whose = author ? authorName(author) : siteName();
  const withOwners = !author && hasSeveralOwners();
  const title = status ? STATUS_NAMES[status].shelf : 'Watch box';
  const tabs = WATCH_SORTS.map((each) => ({
    name: SORT_NAMES[each],
    href: boxPath({ ...view, sort: each }),
    chosen: each === sort,
  }));

  return (
    <>
      <Head
        title={[author && whose, title, brand, page > 1 && `Page ${page}`].filter(Boolean).join(' · ')}
        description={`${whose}: ${counted(stats.ownedCount, 'watch')} in the box, and how often each is worn.`}
        path={boxPath({ ...view, page })}
        preview={{ fullsize: under(author, '/watches/preview.jpg'), alt: `The watch box of ${whose}` }}
        feed={{ handle: author?.handle, kind: 'unique-watch' }}
      />
      <PageHeader eyebrow={whose} title={title}>
        <Counts
          counts={Object.fromEntries(shelves.map((shelf) => [shelf.status, shelf.total]))}
          hrefOf={(noun) => boxPath({ ...view, status: noun as Status })}
        />
        <HeaderLinks>
          {status && <a href={boxPath({ author, sort, brand })}>The whole box</a>}
          {author && <a href={under(author, '')}>Gallery</a>}
          {year && <a href={under(author, `/year/${year}`)}>{year} in review</a>}
          <a href={withQuery('/watches.csv', { handle: author?.handle })}>CSV</a>
        </HeaderLinks>
      </PageHeader>
      {stats.uniqueCount > 0 && (
        <Filters>
          <Tabs label="Sort" tabs={tabs} />
          <Brands
            byBrand={stats.byBrand}
            brand={brand}
            hrefOf={(brand) => boxPath({ ...view, brand })}
            allBrandsHref={under(author, '/overview#brands')}
            withCounts={!status}
          />
        </Filters>
      )}
      <Shelf watches={items} withOwners={withOwners} first />
      {total === 0 && others.length === 0 && <Empty {...view} />}
      <Pager page={page} total={total} noun="watch" hrefOf={(page) => boxPath({ ...view, page })} />
      {others.map(({ status, items, total }) => (
        <Section key={status} id={status} title={STATUS_NAMES[status].shelf} wide>
          <Shelf watches={items} withOwners={withOwners} />
          {total > items.length && (
            <p data-centred>
              <a href={boxPath({ ...view, status })}>See all {numeral(total)}</a>
            </p>
          )}
        </Section>
      ))}
    </>
  );
}

function Empty({ author, brand, status }: BoxView): ReactNode {
  if (!brand && !status) {
    return (
      <Notice title="The box is empty">A watch gets its place here with the first post that names it.</Notice>
    );
  }
  return (
    <Notice title="Nothing of the sort" action={{ href: boxPath({ author }), label: 'Show the whole box' }}>
      No watch here matches that filter.
    </Notice>
  );
}
