import type { Kind } from '../../lib/collection/classification.ts';
import { paths } from '../../lib/collection/paths.ts';
import { firstPostIdOf, type Post } from '../../lib/collection/post.ts';
import { counted, link } from '../replies/markdown.ts';
import type { Inquiry } from './inquiry.ts';
import { watchesNamed } from './named.ts';
import { authorName, dayOf, watchCount, watchName } from './phrases.ts';

const FILED_AS: Partial<Record<Kind, string>> = {
  family: 'a group shot',
  event: 'an event',
  other: 'something else',
};

/** What a watch is, and when it appeared: the one that the question names, or else the one that it stands under. */
export async function answerAboutWatch(inquiry: Inquiry): Promise<string | null> {
  const { collection, names, name, owner, subject, wording } = inquiry;
  const subjectWatch = subject ? firstPostIdOf(subject) : null;
  const named = name ? (await watchesNamed(collection, names, name, owner?.did)).watches : [];
  // "When did this Seiko first appear?" names a brand, and means the post above.
  const isSubject = named.length === 0 || named.some(({ id }) => id === subjectWatch);
  if (subjectWatch && isSubject && !(named.length === 0 && names.namedIn(name).length > 0))
    return historyOf(subjectWatch, inquiry);

  const [earliest] = (await collection.posts(named.map(({ id }) => id))).sort((a, b) => a.sortAt - b.sortAt);
  if (earliest) {
    const choice = named.length > 1 ? `${watchCount(named.length)} fit. The earliest: ` : '';
    return choice + (await historyOf(earliest.id, inquiry));
  }
  if (subject && !subjectWatch) return describeOther(subject, inquiry);
  if (subject === null) return 'That post is not in the gallery.';
  if (name) return `I found no such watch in ${link('the gallery', wording.url('/'))}.`;
  return 'Which watch? Ask in a reply to its post, or give me its name.';
}

async function historyOf(firstPostId: string, inquiry: Inquiry): Promise<string | null> {
  const { collection, wording } = inquiry;
  const watch = (await collection.watch(firstPostId))?.id ?? firstPostId;
  const { items, total } = await collection.page({ watch }, { offset: 0, limit: 1 });
  const [first] = items;
  const [last] = (await collection.page({ watch }, { offset: Math.max(0, total - 1), limit: 1 })).items;
  if (!first || !last) return null;
  const title = `${authorName(first.author)}'s ${link(watchName(first, inquiry), wording.url(paths.watch(watch)))}`;
  return total === 1
    ? `${title} first appeared on ${dayOf(first)}, in its only post so far.`
    : `${title} first appeared on ${dayOf(first)}. It has ${counted(total, 'post')}, the latest on ${dayOf(last)}.`;
}

function describeOther(post: Post, { wording }: Inquiry): string {
  const filing = post.meta
    ? `is filed as ${FILED_AS[post.meta.kind]}, not as one watch`
    : 'is not classified yet';
  return `${link('That post', wording.url(paths.post(post.id)))} of ${dayOf(post)} ${filing}.`;
}
