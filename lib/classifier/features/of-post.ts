import { RETRIEVAL } from '../history/retrieve.ts';
import { namesModel, saysNew } from '../mentions/mentions.ts';
import { isNumber, isUnspaced } from '../text/tokens.ts';
import { type Evidence, isTalkOf } from './evidence.ts';
import { type Feature, featureOf, featuresOf } from './feature.ts';

/** What speaks for one kind or another, whichever watch is meant. */
export function postFeatures(evidence: Evidence): Feature[] {
  const { post, history, subject, shown, mentions, retrieved, family, event } = evidence;
  const { tokens, altStart } = post;
  const state = !subject ? 'unnamed' : namesModel(subject.mention) ? 'model' : 'brand';
  const strong = retrieved.filter(({ score }) => score >= RETRIEVAL.strong);
  const features = featuresOf('post.', { any: true });
  for (const kind of post.cueKinds()) {
    features.push(featureOf('cue', kind), featureOf(subject ? 'named' : 'unnamed', kind));
    if ((post.cues(kind).at(-1)?.start ?? -1) >= altStart) features.push(featureOf('alt', kind));
  }
  for (const rule of family.keys()) features.push(featureOf('family', rule));
  for (const rule of event.keys()) features.push(featureOf('event', rule));
  const words = new Set(post.emoji);
  for (const token of tokens) if (!isUnspaced(token)) words.add(isNumber(token.word) ? '0' : token.word);
  for (const word of words) features.push(featureOf('word', word));
  const [familyRule = 'none'] = family.keys();
  const [eventRule = 'none'] = event.keys();
  const altShowsWatch = post.altShowsWatch();
  const facts = {
    state,
    shown: `${Math.min(shown.length, 3)}`,
    brands: `${Math.min(new Set(mentions.map(({ brand }) => brand)).size, 3)}`,
    basis: subject?.mention.basis,
    own: subject?.isOwn,
    new: subject ? subject.isNew : saysNew(post, undefined),
    talk: subject && isTalkOf(post, subject, history),
    onlyAsides: !subject && mentions.length > 0,
    family: familyRule,
    event: eventRule,
    visits: Math.min(post.cues('visit').length, 3),
    topics: Math.min(post.cues('topic').length + post.cues('object').length, 3),
    recalled: `${Math.min(strong.length, 3)}`,
    recalledBrands:
      new Set([...strong.map(({ watch }) => watch.brandKey), ...shown.map(({ brand }) => brand.key)]).size >
      1,
    together: strong.length + shown.length > 1 && post.has('together', 'count'),
    gathering: post.has('people') && post.has('visit', 'venue', 'event', 'count'),
    bareTitle: evidence.newest.length === 0 && !subject && familyRule,
    wordless:
      !post.has('watch', 'watches', 'part', 'strap', 'wearing', 'trait', 'group', 'family', 'plural') &&
      mentions.length === 0,
    noPast: evidence.newest.length === 0,
    question: post.isQuestion,
    foreign: !post.isEnglish,
    short: altStart < 8,
    altOfThings:
      tokens.length > altStart &&
      !altShowsWatch &&
      !shown.some(({ spans }) => spans.some(({ start }) => start >= altStart)),
    altOfWatch: altShowsWatch,
  };
  return featuresOf('post.', facts, features);
}
