import type { ReactNode } from 'react';
import { MOST_RESULTS } from '../../../lib/collection/read/search.ts';
import { collection } from '../../collection.ts';
import { withQuery } from '../../http/paths.ts';
import { MAX_QUERY_LENGTH, rangeOf } from '../../http/query.ts';
import { site } from '../../site.ts';
import { counted } from '../../text/counts.ts';
import { Grid } from '../gallery/grid.tsx';
import { Notice } from '../notice.tsx';
import { Pager } from '../pager.tsx';
import styles from './search.module.css';

export async function Results({ words, page }: { words: string; page: number }): Promise<ReactNode> {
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
