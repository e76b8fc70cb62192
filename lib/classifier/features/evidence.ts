import type { History, KnownWatch } from '../history/history.ts';
import { isSameModel, matchesFor, type WatchMatch } from '../history/match.ts';
import { type RetrievedWatch, retrieveWatches } from '../history/retrieve.ts';
import { findMentions, isShown, type Mention, namesModel, saysNew } from '../mentions/mentions.ts';
import type { ParsedPost } from '../mentions/parsed-post.ts';
import { guessMentions } from '../mentions/unknown-brand.ts';

/** A name that could be the post's watch. */
export interface Subject {
  mention: Mention;
  matches: WatchMatch[];
  isNew: boolean;
  /** Called "my", worn, or known from the author's earlier posts. */
  isOwn: boolean;
  /** The alt text names it. */
  isPictured: boolean;
}

/** All that is found in a post and its author's history, before any of it is weighed. */
export interface Evidence {
  post: ParsedPost;
  history: History;
  /** Those that are shown come first. */
  subjects: Subject[];
  /** Named beyond doubt, and not for comparison. */
  shown: Subject[];
  /** Of those, the one that was bought, or else the first that has a model, or else the first. */
  main: Subject | undefined;
  retrieved: RetrievedWatch[];
  lastShown: KnownWatch[];
  newest: KnownWatch[];
}

const MAX_SUBJECTS = 12;

export function gatherEvidence(post: ParsedPost, history: History): Evidence {
  const mentions = findMentions(post, history.owns);
  const guesses = mentions.some(isShown) ? [] : guessMentions(post, mentions);
  const subjects = [...mentions, ...guesses]
    .sort((one, other) => +isShown(other) - +isShown(one))
    .slice(0, MAX_SUBJECTS)
    .map((mention) => {
      const matches = matchesFor(post, mention, history);
      const isMine = mention.spans.some(
        ({ start }) => post.ledBy(start, 'mine', 'wearing') || (matches.length > 0 && post.isDefinite(start)),
      );
      const isPictured = mention.spans.some(({ start }) => start >= post.altStart);
      return {
        mention,
        matches,
        isNew: saysNew(post, mention),
        isOwn: isMine || matches.some(isSameModel),
        isPictured,
      };
    });
  const shown = subjects.filter(({ mention }) => isShown(mention));
  return {
    post,
    history,
    subjects,
    shown,
    main:
      shown.find(({ mention }) => post.ledBy(mention.spans[0].start, 'acquired', 'new')) ??
      shown.find(({ mention }) => namesModel(mention)) ??
      shown[0],
    retrieved: retrieveWatches(post, history),
    lastShown: history.lastShown(),
    newest: history.newest(),
  };
}
