import type { Metadata } from 'next';
import type { ReactNode } from 'react';
import { PageHeader } from '../../components/page-header.tsx';
import { SearchForm } from '../../components/search/form.tsx';
import { Results } from '../../components/search/results.tsx';
import { MAX_QUERY_LENGTH, type PageProps, pageIn, queryOf, wordsIn } from '../../http/query.ts';
import { describePage } from '../../metadata.ts';

export async function generateMetadata(props: PageProps): Promise<Metadata> {
  const words = wordsIn(await queryOf(props)).slice(0, MAX_QUERY_LENGTH);
  return describePage({
    title: words ? `Search for “${words}”` : 'Search',
    path: '/search',
    unlisted: words !== '',
  });
}

export default async function SearchPage(props: PageProps): Promise<ReactNode> {
  const query = await queryOf(props);
  const words = wordsIn(query);
  return (
    <>
      <PageHeader title="Search">
        <SearchForm words={words.slice(0, MAX_QUERY_LENGTH)} />
      </PageHeader>
      <Results words={words} page={pageIn(query)} />
    </>
  );
}
