import type { Span } from '../text/tokens.ts';
import type { Mention } from './mentions.ts';
import type { Passage } from './passage.ts';

/** Whether the post says that a watch, and not just its strap, is newly owned. */
export function saysNew(passage: Passage, mention: Mention | undefined): boolean {
  const isOfWatch = (cue: Span): boolean =>
    !passage.near(cue, 3, 'strap', 'strap-maker', 'object') && !passage.followedBy(cue, 1, 'part');
  if (passage.cues('acquired').some((cue) => isOfWatch(cue) && !passage.near(cue, 8, 'long-ago')))
    return true;
  if (mention?.spans.some(({ start }) => passage.ledBy(start, 'new'))) return true;
  return passage.cues('new').some((cue) => isOfWatch(cue) && passage.followedBy(cue, 2, 'watch', 'trait'));
}
