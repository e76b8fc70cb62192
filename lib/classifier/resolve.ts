import { type Evidence, gatherEvidence } from './choice/evidence.ts';
import { optionsFor } from './choice/options.ts';
import { choose, trustIn } from './choice/weights.ts';
import { isOtherColour } from './history/match.ts';
import type { Past } from './history/past.ts';
import { RECALL } from './history/recall.ts';
import { followOn, type Judgement } from './judgement.ts';
import { keysFor } from './reading/nicknames.ts';
import type { Passage } from './reading/passage.ts';

/** The catalogue's verdict on a post, given what its author posted before. */
export function resolve(passage: Passage, past: Past): Judgement {
  const { weights } = passage.catalogue;
  const evidence = gatherEvidence(passage, past);
  const { option, grounds } = choose(optionsFor(evidence), weights);
  const percent = Math.min(99, Math.ceil(100 * trustIn(grounds, weights)));
  const isFamily = option.kind === 'family' && evidence.family.size > 0;
  return (!isFamily && asTaught(evidence)) || option.judge(percent / 100);
}

/** A name that an operator's correction tied to a watch, unless the post is plainly about another one. */
function asTaught({ passage, subject, past, recalled: [best] }: Evidence): Judgement | undefined {
  if (!past.hasLessons) return undefined;
  if (subject?.isNew && passage.has('another', 'new')) return undefined;
  const [named] = subject ? keysFor(passage, subject.mention).flatMap((key) => past.taught(key) ?? []) : [];
  if (subject && named && isOtherColour(passage, subject.mention, named, past)) return undefined;
  const nicknamed =
    best && best.score >= RECALL.taught && subject?.mention.basis !== 'named' ? best.watch : undefined;
  const watch = named ?? nicknamed;
  const name = subject && named ? passage.quote(subject.mention.spans[0]) : best?.clues[0].word;
  return (
    watch && {
      ...followOn(watch, 0.9, `An operator's correction tied "${name}" to this watch.`),
      taught: true,
    }
  );
}
