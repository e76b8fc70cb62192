import { paths } from '../../lib/collection/paths.ts';
import { collection } from '../collection.ts';
import { findAuthor, findBrand, findPost, findPostOfFormer, findWatch } from '../lookup.ts';
import { MAX_QUERY_LENGTH, wordsIn } from './query.ts';

export type Location = 'here' | 'refused' | 'missing' | { movedTo: string };

/**
 * Whether there is a page at a path. This is settled before rendering, because the page that Next sends for
 * `notFound()` or a thrown error is blank until its scripts have run. Throws when Redis cannot be read.
 */
export async function locate({ pathname, searchParams }: URL): Promise<Location> {
  const [first = '', second = '', ...rest] = pathname.slice(1).split('/');
  switch (first) {
    case 'console':
      return 'here';
    case 'about':
      return second ? 'missing' : 'here';
    case '':
    case 'overview':
    case 'search':
      if (second) return 'missing';
      await collection().version();
      return first === 'search' && wordsIn(searchParams).length > MAX_QUERY_LENGTH ? 'refused' : 'here';
    case 'post':
      return hereIf(await findPost(second));
    case 'brand':
      return hereIf(await findBrand(second));
    case 'watch': {
      const watch = await findWatch(second);
      const isFollowOn = watch && watch.id !== (await findPost(second))?.id;
      return isFollowOn ? { movedTo: paths.watch(watch.id) } : hereIf(watch);
    }
    default: {
      const author = await findAuthor(first);
      const id = rest.join('/');
      if (second === 'post' && !(author && (await findPost(id, author)))) {
        const post = await findPostOfFormer(first, id);
        return post ? { movedTo: paths.post(post.id) } : 'missing';
      }
      if (!author) return 'missing';
      const home = paths.author(author.handle);
      return home === `/${first}` ? 'here' : { movedTo: home + pathname.slice(1 + first.length) };
    }
  }
}

function hereIf(found: object | null): Location {
  return found ? 'here' : 'missing';
}
