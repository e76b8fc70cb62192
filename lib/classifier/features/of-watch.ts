import { type KnownWatch, lineWordsOf } from '../history/history.ts';
import { isSameModel, type Subject, type WatchMatch } from '../history/match.ts';
import { RETRIEVAL } from '../history/retrieve.ts';
import { areListed, namesModel } from '../mentions/mentions.ts';
import type { ParsedPost } from '../mentions/parsed-post.ts';
import { traitsIn } from '../mentions/traits.ts';
import { isCapitalised, overlaps } from '../text/tokens.ts';
import { type Evidence, isDescribed, isPictured } from './evidence.ts';
import { type Facts, type Feature, featureOf, featuresOf } from './feature.ts';

/** Whether these words name the watch in the picture. */
export function nameFeatures(
  { post, history, mentions, shown, newest, subject: likeliest }: Evidence,
  subject: Subject,
): Feature[] {
  const { mention } = subject;
  const { basis, spans, lines, extra, brand } = mention;
  const [span] = spans;
  const first = post.tokens[span.start];
  const word = first?.word ?? '';
  const opens = post.tokens[span.start - 1]?.sentence !== first?.sentence;
  const isListed = mentions.some(
    (other) =>
      other !== mention && (areListed(post, span, other.spans[0]) || areListed(post, other.spans[0], span)),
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
    pictured: isPictured(post, mention),
    plural: post.spelt.slice(span.start, span.end).some(({ change }) => change === 'plural'),
    listed: isListed,
    besideAnd: !isListed && (post.ledBy(span.start, 'and') || post.is(span.end, 'and')),
    ofPart: post.is(span.start - 1, 'part') || post.is(span.end, 'part', 'strap'),
    possessive: post.tokens[span.end]?.word === 's',
    secondOf: post.is(span.start - 1, 'another', 'contrast'),
    twice: spans.length > 1,
    new: subject.isNew,
    own: subject.isOwn,
    afterModel: shown.some(
      (other) => other.spans[0].start < span.start && other.basis === 'named' && namesModel(other),
    ),
    isCallName: [...history.called(word), ...history.withTrait(word)].some(
      ({ brandKey }) => brandKey !== brand.key,
    ),
    bought: post.ledBy(span.start, 'acquired'),
    definite: post.isDefinite(span.start),
    indefinite: post.ledBy(span.start, 'indefinite'),
    mine: post.ledBy(span.start, 'mine'),
    placed: post.is(span.start - 1, 'preposition'),
    hashtag: first?.inHashtag,
    opens,
    alone: !post.sameClause(span.start - 1, span.start) && !post.sameClause(span.start, span.end),
    worn: post.near(span, 3, 'wearing', 'strap', 'again'),
    described: post.near(span, 3, 'colour', 'trait', 'part', 'watch'),
    visited: post.near(span, 3, 'event', 'venue', 'visit'),
    undescribed: !isDescribed(post, subject),
  };
  const features = featuresOf('name.', facts);
  features.push(featureOf('before', wordBefore(post, span.start)));
  if (post.sameClause(span.start, span.end))
    features.push(featureOf('after', post.tokens[span.end]?.word ?? ''));
  if (basis === 'named') return features;
  const change = post.spelt[span.start]?.change;
  const name = post.names[span.start]?.[0];
  const doubts = {
    written: `${isCapitalised(first) ? (opens ? 'Opening' : 'Capital') : 'small'}-${post.isEnglish ? post.catalogue.english.familiarity(word) : 'foreign'}`,
    besideNamed: shown.some((other) => other.basis === 'named'),
    withinOther: shown.some((other) => other !== mention && overlaps(other.spans[0], span)),
    ownsBrand: history.ofBrand(brand.key).length > 0,
    isCue: post.isCue(span.start),
    isCallName: facts.isCallName,
    undescribed: facts.undescribed,
    catalogued: name && (name.end > span.start + 1 ? 'phrase' : 'word'),
    saidBefore: history.saying(word).length > 0,
    model: namesModel(mention),
    typo: change && `${change}${post.isEnglish ? '' : '-foreign'}`,
  };
  const topic = basis === 'guessed' ? 'guess.' : 'doubt.';
  return featuresOf(topic, mention.guess?.facts ?? {}, featuresOf(topic, doubts, features));
}

/** The word that leads up to a name, past any article: the "than" of "than my Rolex". */
function wordBefore(post: ParsedPost, start: number): string {
  const place = start - (post.is(start - 1, 'article', 'mine') ? 2 : 1);
  return post.sameClause(place, start) ? (post.tokens[place]?.word ?? '') : '';
}

/** Whether a named watch is one that the author has not posted. `match` is the earlier one that fits best. */
export function newFeatures(
  { post, history, retrieved }: Evidence,
  { mention, isNew }: Subject,
  match: WatchMatch | undefined,
): Feature[] {
  const owned = history.ofBrand(mention.brand.key);
  const [best] = retrieved;
  const isCatalogued = mention.code !== undefined || lineWordsOf(mention).length > 0;
  return featuresOf(
    'new.',
    {
      fit: match?.fit ?? (owned.length === 0 ? 'no-brand' : isCatalogued ? 'other-line' : 'other-words'),
      difference: match && (match.difference ?? 'none'),
      vagueEarlier: owned.some(({ lineWords }) => lineWords.length === 0),
      recallsOther: best && best.watch.brandKey !== mention.brand.key && Math.min(best.score, 6) / 3,
      // Its first post may have been missed.
      spokenOf:
        !isNew &&
        history.saying(post.tokens[mention.spans[0].start]?.word ?? '').some(({ watchId }) => !watchId),
    },
    match && featuresOf('new.', contrast(post, match, isNew)),
  );
}

/** Whether a name means this one of the author's watches. */
export function matchFeatures(
  post: ParsedPost,
  { mention, isNew }: Subject,
  match: WatchMatch,
  matches: WatchMatch[],
): Feature[] {
  const margin = match.rank - (matches.find((other) => other !== match)?.rank ?? -Infinity);
  return featuresOf(
    'rival.',
    {
      fit: match.fit,
      difference: match.difference ?? 'none',
      lead:
        matches.length === 1
          ? 'only'
          : margin >= 1.2
            ? 'clear'
            : match === matches[0]
              ? 'narrow'
              : margin > -1.2
                ? 'close'
                : 'behind',
      unsure: mention.basis !== 'named',
    },
    featuresOf('rival.', contrast(post, match, isNew)),
  );
}

/** What could make a name that fits an earlier watch mean a second one of its line. */
function contrast(post: ParsedPost, match: WatchMatch, isNew: boolean): Facts {
  const { watch, shares, clashes, newColour, looseColour, difference } = match;
  const isRecoloured = !!(newColour ?? looseColour);
  return {
    plainRepeat:
      isSameModel(match) && !difference && !newColour && !isNew && !post.has('contrast', 'another'),
    shares,
    clashes,
    colour: !!newColour,
    looseColour: !!looseColour,
    bothColours: isRecoloured && traitsIn(post).some((trait) => watch.colours.includes(trait)),
    shoutedColour:
      isRecoloured &&
      post.cues('colour').some(({ start }) => /^[A-Z]{3,}$/.test(post.tokens[start]?.raw ?? '')),
    contrasted: isRecoloured && post.has('contrast', 'another'),
    another: post.has('another'),
    new: isNew,
    restrapped: post.has('strap', 'strap-maker'),
  };
}

/** What else ties the post to an earlier watch. */
export function watchFeatures(evidence: Evidence, watch: KnownWatch, isNamed: boolean): Feature[] {
  const { post, retrieved, lastShown, newest, subject, mentions } = evidence;
  const retrieval = retrieved.find((each) => each.watch === watch);
  const score = Math.min(retrieval?.score ?? 0, 8);
  const next = retrieved.find((each) => each.watch !== watch)?.score ?? 0;
  const strength =
    score >= RETRIEVAL.strong
      ? 'strong'
      : score >= RETRIEVAL.enough
        ? 'enough'
        : score >= RETRIEVAL.faint
          ? 'faint'
          : 'none';
  const common = featuresOf('watch.', {
    named: isNamed,
    last: lastShown[0] === watch,
    newest: newest[0] === watch,
    justArrived: lastShown[0] === watch && newest[0] === watch,
    doubtful: watch.isDoubtful,
    noModel: watch.model === null,
    score: score / 3,
    sharesTrait: traitsIn(post).some((trait) => watch.traits.includes(trait)),
  });
  if (isNamed) return common;
  const facts = {
    strength,
    best: retrieved[0] === retrieval && score > 0,
    clear: score >= RETRIEVAL.enough && score >= 2 * next,
    few: 1 / newest.length,
    sameBrand: subject?.mention.brand.key === watch.brandKey,
    against:
      subject && subject.mention.brand.key !== watch.brandKey
        ? `${subject.mention.basis}${namesModel(subject.mention) ? '-model' : ''}`
        : undefined,
    aside: mentions.some(({ brand, role }) => brand.key === watch.brandKey && role !== 'shown'),
  };
  for (const { source, weight } of retrieval?.clues ?? [])
    common.push(featureOf('recall.by', source, Math.min(weight, 4) / 2));
  return featuresOf('recall.', facts, common);
}
