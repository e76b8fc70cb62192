import { isSameModel, type Rival } from '../history/match.ts';
import { RECALL } from '../history/recall.ts';
import { lineWordsOf, type Watch } from '../history/watch.ts';
import { areListed, namesModel } from '../reading/mentions.ts';
import type { Passage } from '../reading/passage.ts';
import { traitsIn } from '../reading/traits.ts';
import { isDescribed, isPictured, type Subject } from '../subject.ts';
import { isCapitalised, overlaps } from '../text/tokens.ts';
import type { Evidence } from './evidence.ts';
import { type Facts, type Sign, signOf, signsOf } from './signs.ts';

/** Whether these words name the watch in the picture. */
export function nameSigns(
  { passage, past, mentions, shown, newest, subject: likeliest }: Evidence,
  subject: Subject,
): Sign[] {
  const { mention } = subject;
  const { basis, spans, lines, extra, brand } = mention;
  const [span] = spans;
  const first = passage.tokens[span.start];
  const word = first?.word ?? '';
  const opens = passage.tokens[span.start - 1]?.sentence !== first?.sentence;
  const isListed = mentions.some(
    (other) =>
      other !== mention &&
      (areListed(passage, span, other.spans[0]) || areListed(passage, other.spans[0], span)),
  );
  const facts = {
    basis,
    role: mention.role,
    unclaimed:
      mention.role !== 'shown' && shown.length === 0 && !subject.isOwn && !subject.isNew && mention.role,
    withoutPast: newest.length === 0 && basis,
    rank: subject === likeliest ? 'first' : shown.includes(mention) ? 'shown' : 'unshown',
    model: namesModel(mention),
    line: lines.length > 0,
    code: mention.code !== undefined,
    bare: lines.length + extra.length === 0 && !mention.code,
    loose: lines.length === 0 && extra.length > 0 && !mention.code,
    pictured: isPictured(passage, mention),
    plural: passage.spelt.slice(span.start, span.end).some(({ change }) => change === 'plural'),
    listed: isListed,
    besideAnd: !isListed && (passage.ledBy(span.start, 'and') || passage.is(span.end, 'and')),
    ofPart: passage.is(span.start - 1, 'part') || passage.is(span.end, 'part', 'strap'),
    possessive: passage.tokens[span.end]?.word === 's',
    secondOf: passage.is(span.start - 1, 'another', 'contrast'),
    twice: spans.length > 1,
    new: subject.isNew,
    own: subject.isOwn,
    afterModel: shown.some(
      (other) => other.spans[0].start < span.start && other.basis === 'named' && namesModel(other),
    ),
    isCallName: [...past.called(word), ...past.withTrait(word)].some(
      ({ brandKey }) => brandKey !== brand.key,
    ),
    bought: passage.ledBy(span.start, 'acquired'),
    definite: passage.isDefinite(span.start),
    indefinite: passage.ledBy(span.start, 'indefinite'),
    mine: passage.ledBy(span.start, 'mine'),
    placed: passage.is(span.start - 1, 'preposition'),
    hashtag: first?.inHashtag,
    opens,
    alone: !passage.sameClause(span.start - 1, span.start) && !passage.sameClause(span.start, span.end),
    worn: passage.near(span, 3, 'wearing', 'strap', 'again'),
    described: passage.near(span, 3, 'colour', 'trait', 'part', 'watch'),
    visited: passage.near(span, 3, 'event', 'venue', 'visit'),
    undescribed: !isDescribed(passage, subject),
  };
  const signs = signsOf('name.', facts);
  signs.push(signOf('before:', wordBefore(passage, span.start)));
  if (passage.sameClause(span.start, span.end))
    signs.push(signOf('after:', passage.tokens[span.end]?.word ?? ''));
  if (basis === 'named') return signs;
  const change = passage.spelt[span.start]?.change;
  const name = passage.names[span.start]?.[0];
  const doubts = {
    written: `${isCapitalised(first) ? (opens ? 'Opening' : 'Capital') : 'small'}-${passage.isEnglish ? passage.catalogue.english.familiarity(word) : 'foreign'}`,
    besideNamed: shown.some((other) => other.basis === 'named'),
    withinOther: shown.some((other) => other !== mention && overlaps(other.spans[0], span)),
    ownsBrand: past.ofBrand(brand.key).length > 0,
    isCue: passage.isCue(span.start),
    isCallName: facts.isCallName,
    undescribed: facts.undescribed,
    catalogued: name && (name.end > span.start + 1 ? 'phrase' : 'word'),
    saidBefore: past.saying(word).length > 0,
    model: namesModel(mention),
    typo: change && `${change}${passage.isEnglish ? '' : '-foreign'}`,
  };
  const topic = basis === 'guessed' ? 'guess.' : 'doubt.';
  return signsOf(topic, mention.guess?.facts ?? {}, signsOf(topic, doubts, signs));
}

/** The word that leads up to a name, past any article: the "than" of "than my Rolex". */
function wordBefore(passage: Passage, start: number): string {
  const place = start - (passage.is(start - 1, 'article', 'mine') ? 2 : 1);
  return passage.sameClause(place, start) ? (passage.tokens[place]?.word ?? '') : '';
}

/** Whether a named watch is one that the author has not posted. `rival` is the earlier one that fits best. */
export function newSigns(
  { passage, past, recalled }: Evidence,
  { mention, isNew }: Subject,
  rival: Rival | undefined,
): Sign[] {
  const owned = past.ofBrand(mention.brand.key);
  const [best] = recalled;
  const isCatalogued = mention.code !== undefined || lineWordsOf(mention).length > 0;
  return signsOf(
    'new.',
    {
      fit: rival?.fit ?? (owned.length === 0 ? 'no-brand' : isCatalogued ? 'other-line' : 'other-words'),
      difference: rival && (rival.difference ?? 'none'),
      vagueEarlier: owned.some(({ lineWords }) => lineWords.length === 0),
      recallsOther: best && best.watch.brandKey !== mention.brand.key && Math.min(best.score, 6) / 3,
      // Its first post may have been missed.
      spokenOf:
        !isNew &&
        past.saying(passage.tokens[mention.spans[0].start]?.word ?? '').some(({ watchId }) => !watchId),
    },
    rival && signsOf('new.', contrast(passage, rival, isNew)),
  );
}

/** Whether a name means this one of the author's watches. */
export function rivalSigns(
  passage: Passage,
  { mention, isNew }: Subject,
  rival: Rival,
  rivals: Rival[],
): Sign[] {
  const margin = rival.rank - (rivals.find((other) => other !== rival)?.rank ?? -Infinity);
  return signsOf(
    'rival.',
    {
      fit: rival.fit,
      difference: rival.difference ?? 'none',
      lead:
        rivals.length === 1
          ? 'only'
          : margin >= 1.2
            ? 'clear'
            : rival === rivals[0]
              ? 'narrow'
              : margin > -1.2
                ? 'close'
                : 'behind',
      unsure: mention.basis !== 'named',
    },
    signsOf('rival.', contrast(passage, rival, isNew)),
  );
}

/** What could make a name that fits an earlier watch mean a second one of its line. */
function contrast(passage: Passage, rival: Rival, isNew: boolean): Facts {
  const { watch, shares, clashes, newColour, looseColour, difference } = rival;
  const isRecoloured = !!(newColour ?? looseColour);
  return {
    plainRepeat:
      isSameModel(rival) && !difference && !newColour && !isNew && !passage.has('contrast', 'another'),
    shares,
    clashes,
    colour: !!newColour,
    looseColour: !!looseColour,
    bothColours: isRecoloured && traitsIn(passage).some((trait) => watch.colours.includes(trait)),
    shoutedColour:
      isRecoloured &&
      passage.cues('colour').some(({ start }) => /^[A-Z]{3,}$/.test(passage.tokens[start]?.raw ?? '')),
    contrasted: isRecoloured && passage.has('contrast', 'another'),
    another: passage.has('another'),
    new: isNew,
    restrapped: passage.has('strap', 'strap-maker'),
  };
}

/** What else ties the post to an earlier watch. */
export function watchSigns(evidence: Evidence, watch: Watch, isNamed: boolean): Sign[] {
  const { passage, recalled, lastShown, newest, subject, mentions } = evidence;
  const recollection = recalled.find((each) => each.watch === watch);
  const score = Math.min(recollection?.score ?? 0, 8);
  const next = recalled.find((each) => each.watch !== watch)?.score ?? 0;
  const strength =
    score >= RECALL.strong
      ? 'strong'
      : score >= RECALL.enough
        ? 'enough'
        : score >= RECALL.faint
          ? 'faint'
          : 'none';
  const common = signsOf('watch.', {
    named: isNamed,
    last: lastShown[0] === watch,
    newest: newest[0] === watch,
    justArrived: lastShown[0] === watch && newest[0] === watch,
    doubtful: watch.isDoubtful,
    noModel: watch.model === null,
    score: score / 3,
    sharesTrait: traitsIn(passage).some((trait) => watch.traits.includes(trait)),
  });
  if (isNamed) return common;
  const facts = {
    strength,
    best: recalled[0] === recollection && score > 0,
    clear: score >= RECALL.enough && score >= 2 * next,
    few: 1 / newest.length,
    sameBrand: subject?.mention.brand.key === watch.brandKey,
    against:
      subject && subject.mention.brand.key !== watch.brandKey
        ? `${subject.mention.basis}${namesModel(subject.mention) ? '-model' : ''}`
        : undefined,
    aside: mentions.some(({ brand, role }) => brand.key === watch.brandKey && role !== 'shown'),
  };
  for (const { source, weight } of recollection?.clues ?? [])
    common.push(signOf('recall.by-', source, Math.min(weight, 4) / 2));
  return signsOf('recall.', facts, common);
}
