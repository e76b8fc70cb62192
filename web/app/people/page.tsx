import type { ReactNode } from 'react';
import { Counts } from '../../components/counts.tsx';
import { Head } from '../../components/head.tsx';
import { Notice } from '../../components/notice.tsx';
import { PageHeader } from '../../components/page-header.tsx';
import { Pager } from '../../components/pager.tsx';
import { People } from '../../components/people.tsx';
import { tagged } from '../../masthead.ts';
import { type PageProps, readRequest } from '../../page-request.ts';
import { withQuery } from '../../paths.ts';
import { rangeOf } from '../../query.ts';
import { collection, site } from '../../site.ts';
import { counted } from '../../text/counts.ts';
import { heroOf, siteName } from '../../text/wording.ts';

export default async function PeoplePage(props: PageProps): Promise<ReactNode> {
  const { page } = await readRequest(props);
  const [{ items, total }, stats] = await Promise.all([
    collection().people(rangeOf(page)),
    collection().stats(),
  ]);
  const hrefOf = (page: number): string => withQuery('/people', { page });
  return (
    <>
      <Head
        title={page > 1 ? `People · Page ${page}` : 'People'}
        description={`Who posts pictures tagged ${tagged()} on Bluesky: ${counted(total, 'person')}.`}
        path={hrefOf(page)}
        preview={items[0] && heroOf(items[0].latest)}
      />
      <PageHeader eyebrow={siteName()} title="People">
        <Counts
          counts={{
            person: total,
            ...(!site().classifierOff && { watch: stats.uniqueCount }),
            post: stats.shown,
          }}
        />
      </PageHeader>
      <People people={items} first />
      {total === 0 && (
        <Notice title="Nobody yet">Whoever posts a picture tagged {tagged()} on Bluesky will be here.</Notice>
      )}
      <Pager page={page} total={total} noun="person" hrefOf={hrefOf} />
    </>
  );
}
