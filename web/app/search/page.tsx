import type { ReactNode } from 'react';
import { MOST_RESULTS } from '../../../lib/collection/read/search.ts';
import { Grid } from '../../components/gallery/grid.tsx';
import { Head } from '../../components/head.tsx';
import { Notice } from '../../components/notice.tsx';
import { PageHeader } from '../../components/page-header.tsx';
import { Pager } from '../../components/pager.tsx';
import { type PageProps, readRequest } from '../../page-request.ts';
import { withQuery } from '../../paths.ts';
import { MAX_QUERY_LENGTH, rangeOf, wordsIn } from '../../query.ts';
import { collection, site } from '../../site.ts';
import { counted } from '../../text/counts.ts';
import styles from './page.module.css';

export default async function SearchPage(props: PageProps): Promise<ReactNode> {
  const { query, page } = await readRequest(props);
  const words = wordsIn(query).slice(0, MAX_QUERY_LENGTH);
  return (
    <>
      <Head title={words ? `Search for “${words}”` : 'Search'} path="/search" unlisted={words !== ''} />
      <PageHeader title="Search">
        <SearchForm words={words} />
      </PageHeader>
      <Results words={wordsIn(query)} page={page} />
    </>
  );
}

function SearchForm({ words }: { words: string }): ReactNode {
  return (
    <search className={styles.search}>
      <form action="/search">
        <input
          className={styles.field}
          type="search"
          name="q"
          defaultValue={words}
          maxLength={MAX_QUERY_LENGTH}
          placeholder={site().classifierOff ? 'Any words' : 'Brand, model, any words'}
          aria-label="Words to search for"
          // biome-ignore lint/a11y/noAutofocus: the empty page has nothing else to do
          autoFocus={!words}
        />
        <button className={styles.button} type="submit">
          Search
        </button>
      </form>
    </search>
  );
}

async function Results({ words, page }: { words: string; page: number }): Promise<ReactNode> {
  if (!words) {
    return (
      <Notice title="What are you looking for?">
        Search reads each post’s words and the descriptions of its pictures
        {site().classifierOff ? '.' : ', and knows its brand and model.'}
      </Notice>
    );
  }
  if (words.length > MAX_QUERY_LENGTH) {
    return <Notice title="That is too long">A search can have at most {MAX_QUERY_LENGTH} characters.</Notice>;
  }
  const { items, total } = await collection().search(words, rangeOf(page));
  if (total === 0) {
    return (
      <Notice title="Nothing found" action={{ href: '/', label: 'Browse the gallery' }}>
        No post has “{words}”. Try fewer words, or just the start of one.
      </Notice>
    );
  }
  return (
    <>
      <p className={styles.summary}>
        {total >= MOST_RESULTS && 'The newest '}
        {counted(total, 'post')} with “{words}”
      </p>
      <Grid posts={items} />
      <Pager page={page} total={total} hrefOf={(page) => withQuery('/search', { q: words, page })} />
    </>
  );
}
