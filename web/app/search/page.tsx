import type { ReactNode } from 'react';
import type { Page, Range } from '../../../lib/collection/collection.ts';
import type { Post } from '../../../lib/collection/post.ts';
import { MAX_RESULTS } from '../../../lib/collection/read/search.ts';
import { covers, indexedWords, readingsOf } from '../../../lib/collection/words.ts';
import { Grid } from '../../components/gallery/grid.tsx';
import { Head } from '../../components/head.tsx';
import { Notice } from '../../components/notice.tsx';
import { PageHeader } from '../../components/page-header.tsx';
import { Pager } from '../../components/pager.tsx';
import { Shelf } from '../../components/watch/shelf.tsx';
import { tagFilter } from '../../masthead.ts';
import { type PageProps, readRequest } from '../../page-request.ts';
import { under, withQuery } from '../../paths.ts';
import { MAX_QUERY_LENGTH, rangeOf, tagIn, wordsIn } from '../../query.ts';
import { collection, site } from '../../site.ts';
import { counted } from '../../text/counts.ts';
import { authorName } from '../../text/wording.ts';
import styles from './page.module.css';

const MAX_WATCHES = 10;

export default async function SearchPage(props: PageProps): Promise<ReactNode> {
  const { query, page } = await readRequest(props);
  const words = wordsIn(query).slice(0, MAX_QUERY_LENGTH);
  return (
    <>
      <Head title={words ? `Search for “${words}”` : 'Search'} path="/search" unlisted={words !== ''} />
      <PageHeader title="Search">
        <SearchForm words={words} />
      </PageHeader>
      <Results words={wordsIn(query)} tag={tagIn(query)} page={page} />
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
          placeholder={site().classifierOff ? 'Any words' : 'Watch, author, any words'}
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

async function Results({
  words,
  tag,
  page,
}: {
  words: string;
  tag?: string;
  page: number;
}): Promise<ReactNode> {
  if (!words) {
    return (
      <Notice title="What are you looking for?">
        Search reads each post’s words and the descriptions of its pictures, and knows its author
        {site().classifierOff ? '.' : ' and its watch, by name, nickname or reference.'}
      </Notice>
    );
  }
  if (words.length > MAX_QUERY_LENGTH) {
    return <Notice title="That is too long">A search can have at most {MAX_QUERY_LENGTH} characters.</Notice>;
  }
  const { items, total } = await findPosts(words, rangeOf(page), tagFilter(tag));
  if (total === 0) {
    return (
      <Notice title="Nothing found" action={{ href: '/', label: 'Browse the gallery' }}>
        No post has “{words}”. Try fewer words, or just the start of one.
      </Notice>
    );
  }
  const { authors, watches } = await collection().namedIn(words, page === 1 ? items : []);
  return (
    <>
      {authors.length > 0 && (
        <nav className={styles.authors} aria-label="Authors">
          {authors.map((author) => (
            <a key={author.did} href={under(author, '')}>
              <bdi>{authorName(author)}</bdi> <small>@{author.handle}</small>
            </a>
          ))}
        </nav>
      )}
      {!site().classifierOff && watches.length > 0 && (
        <div className={styles.watches}>
          <Shelf watches={watches.slice(0, MAX_WATCHES)} withOwners first />
        </div>
      )}
      <p className={styles.summary}>
        {total >= MAX_RESULTS && 'The newest '}
        {counted(total, 'post')} with “{words}”{tag && ` under #${tag}`}
      </p>
      <Grid posts={items} />
      <Pager page={page} total={total} hrefOf={(page) => withQuery('/search', { q: words, tag, page })} />
    </>
  );
}

/** With the classifier off, the names that the database remembers are hidden, and so must find nothing. */
async function findPosts(words: string, range: Range, tag?: string): Promise<Page<Post>> {
  if (!site().classifierOff) return collection().search(words, range, undefined, tag);
  const readings = readingsOf(words);
  const { items } = await collection().search(words, rangeOf(1, MAX_RESULTS), undefined, tag);
  const found = items.filter(({ text, pictures, author }) =>
    covers(
      readings,
      indexedWords([text, ...pictures.map(({ alt }) => alt), author.handle].join(' '), [author.displayName]),
    ),
  );
  return { items: found.slice(range.offset, range.offset + range.limit), total: found.length };
}
