import { RECALL } from '../history/recall.ts';
import { namesModel } from '../reading/mentions.ts';
import { saysNew } from '../reading/newness.ts';
import { isTalkOf } from '../subject.ts';
import { isNumber, isUnspaced } from '../text/tokens.ts';
import type { Evidence } from './evidence.ts';
import { type Sign, signOf, signsOf } from './signs.ts';

/** What speaks for one kind or another, whichever watch is meant. A word is its own sign; the others have a dot. */
export function postSigns(evidence: Evidence): Sign[] {
  const { passage, past, subject, shown, mentions, recalled, family, event } = evidence;
  const { tokens, altStart } = passage;
  const state = !subject ? 'unnamed' : namesModel(subject.mention) ? 'model' : 'brand';
  const strong = recalled.filter(({ score }) => score >= RECALL.strong);
  const signs: Sign[] = [['post.any', 1]];
  for (const kind of passage.cueKinds()) {
    signs.push(signOf('cue.', kind), signOf(subject ? 'named.' : 'unnamed.', kind));
    if ((passage.cues(kind).at(-1)?.start ?? -1) >= altStart) signs.push(signOf('alt.', kind));
  }
  for (const rule of family.keys()) signs.push(signOf('family.', rule));
  for (const rule of event.keys()) signs.push(signOf('event.', rule));
  const words = new Set(passage.emoji);
  for (const token of tokens) if (!isUnspaced(token)) words.add(isNumber(token.word) ? '0' : token.word);
  for (const word of words) signs.push([word, 1]);
  const [familyRule = 'none'] = family.keys();
  const [eventRule = 'none'] = event.keys();
  const altShowsWatch = passage.altShowsWatch();
  const facts = {
    state,
    shown: `${Math.min(shown.length, 3)}`,
    brands: `${Math.min(new Set(mentions.map(({ brand }) => brand)).size, 3)}`,
    basis: subject?.mention.basis,
    own: subject?.isOwn,
    new: subject ? subject.isNew : saysNew(passage, undefined),
    talk: subject && isTalkOf(passage, subject, past),
    onlyAsides: !subject && mentions.length > 0,
    family: familyRule,
    event: eventRule,
    visits: Math.min(passage.cues('visit').length, 3),
    topics: Math.min(passage.cues('topic').length + passage.cues('object').length, 3),
    recalled: `${Math.min(strong.length, 3)}`,
    recalledBrands:
      new Set([...strong.map(({ watch }) => watch.brandKey), ...shown.map(({ brand }) => brand.key)]).size >
      1,
    together: strong.length + shown.length > 1 && passage.has('together', 'count'),
    gathering: passage.has('people') && passage.has('visit', 'venue', 'event', 'count'),
    bareTitle: evidence.newest.length === 0 && !subject && familyRule,
    wordless:
      !passage.has('watch', 'watches', 'part', 'strap', 'wearing', 'trait', 'group', 'family', 'plural') &&
      mentions.length === 0,
    noPast: evidence.newest.length === 0,
    question: passage.isQuestion,
    foreign: !passage.isEnglish,
    short: altStart < 8,
    altOfThings:
      tokens.length > altStart &&
      !altShowsWatch &&
      !shown.some(({ spans }) => spans.some(({ start }) => start >= altStart)),
    altOfWatch: altShowsWatch,
  };
  return signsOf('post.', facts, signs);
}
