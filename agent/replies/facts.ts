import { needsReview } from '../../lib/collection/classification.ts';
import { paths } from '../../lib/collection/paths.ts';
import { firstPostIdOf, type Post } from '../../lib/collection/post.ts';
import type { Watch } from '../../lib/collection/watch.ts';
import { shorten } from './markdown.ts';
import { DETAILS, TEXT_CHARACTERS, type Wording } from './wording.ts';

// Posts and watches as data for a model.

/** What code knows of a watch. It has no private notes. */
export function watchFacts(watch: Watch, wording: Wording): Record<string, unknown> {
  const { id, owner, brand, model, status, statusAt, postCount, firstAt, lastAt } = watch;
  const details = Object.fromEntries(
    DETAILS.map((field) => [field, wording.detail(watch, field) ?? undefined]),
  );
  return {
    id,
    url: wording.url(paths.watch(id)),
    owner: owner.handle,
    status,
    status_date: statusAt ?? undefined,
    posts: postCount,
    first_worn: wording.calendar.dayOf(firstAt),
    last_worn: wording.calendar.dayOf(lastAt),
    untrusted: {
      ...(wording.isPublic ? { watch: wording.watchLabel(watch) } : { brand, model }),
      ...details,
    },
  };
}

/** What code knows of a post. Its author's words, the watch's name among them, stand under `untrusted`. */
export function postFacts(
  post: Post,
  wording: Wording,
  words?: Record<string, unknown>,
): Record<string, unknown> {
  const { id, author, meta, pictures, hero, corrected } = post;
  const { kind = null, brand, model, confidence } = meta ?? {};
  const name = wording.watches && brand ? { brand, model } : undefined;
  // A model cannot post what it has not seen.
  const theirs = wording.isPublic
    ? name && { watch: wording.watchName(name) }
    : (name || words) && { ...name, ...words };
  return {
    id,
    url: wording.url(paths.post(id)),
    author: author.handle,
    date: new Date(post.sortAt).toUTCString(),
    images: pictures.length,
    hero: hero + 1,
    ...(wording.watches && {
      kind,
      first_post_id: firstPostIdOf(post),
      watch_ids: post.watchIds,
      confidence,
      corrected,
      is_guess: !corrected && meta && needsReview(meta) ? true : undefined,
    }),
    untrusted: theirs,
  };
}

export function factsAndText(post: Post, wording: Wording): Record<string, unknown> {
  const { text, pictures, meta, corrected } = post;
  const alts = pictures.flatMap(({ alt }, at) =>
    alt ? `Image ${at + 1}: ${shorten(alt, TEXT_CHARACTERS / Math.min(pictures.length, 2))}` : [],
  );
  const verdict = wording.watches && !corrected ? meta : undefined;
  return postFacts(post, wording, {
    text: shorten(text, TEXT_CHARACTERS),
    alt: alts.join(' '),
    // The classifier's reason may quote the post.
    why: verdict?.reason,
    guesses: verdict?.suggestions,
    seems_sold: verdict?.sold,
  });
}
