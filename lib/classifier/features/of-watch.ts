import type { CueKind } from '../catalogue/cues.ts';
import { type KnownWatch, lineWordsOf } from '../history/history.ts';
import { clearMatch, isSameModel, type WatchMatch } from '../history/match.ts';
import { isInPhrase } from '../mentions/hits.ts';
import { areListed, type Mention, namesModel } from '../mentions/mentions.ts';
import type { ParsedPost } from '../mentions/parsed-post.ts';
import { coloursOf, type Details, detailsIn, offersForSale, traitsIn } from '../mentions/traits.ts';
import { isCapitalised, overlaps } from '../text/tokens.ts';
import type { Evidence, Subject } from './evidence.ts';
import { type Facts, type Feature, featureOf, featuresOf } from './feature.ts';

/** Words such as these bear out a name that is doubtful or not in the catalogue. */
const OF_WATCHES: CueKind[] = ['watch', 'part', 'trait', 'strap', 'wearing', 'acquired', 'maker'];

/** Whether these words name the watch in the picture. */
export function nameFeatures(
  { post, history, subjects, shown, main, retrieved, newest }: Evidence,
  subject: Subject,
): Feature[] {
  const { mention } = subject;
  const { basis, spans, lines, extra, brand } = mention;
  const [span] = spans;
  const first = post.tokens[span.start];
  const word = first?.word ?? '';
  const opens = post.tokens[span.start - 1]?.sentence !== first?.sentence;
  const isListed = subjects.some(
    ({ mention: other }) =>
      other !== mention && (areListed(post, span, other.spans[0]) || areListed(post, other.spans[0], span)),
  );
  const facts = {
    basis,
    role: mention.role,
    unclaimed:
      mention.role !== 'shown' && shown.length === 0 && !subject.isOwn && !subject.isNew && mention.role,
    rank: subject === main ? 'main' : shown.includes(subject) ? 'shown' : 'unshown',
    model: namesModel(mention),
    line: lines.length > 0,
    code: mention.code !== undefined,
    bare: lines.length + extra.length === 0 && !mention.code,
    pictured: subject.isPictured,
    otherPictured: !subject.isPictured && shown.some(({ isPictured }) => isPictured),
    plural: post.spelt.slice(span.start, span.end).some(({ change }) => change === 'plural'),
    listed: isListed,
    besideAnd: !isListed && (post.ledBy(span.start, 'and') || post.is(span.end, 'and')),
    noHistory: newest.length === 0 && basis,
    loose: lines.length === 0 && extra.length > 0 && !mention.code,
    ofPart: post.is(span.start - 1, 'part') || post.is(span.end, 'part', 'strap'),
    possessive: post.tokens[span.end]?.word === 's',
    twice: spans.length > 1,
    otherBought: subject !== main && !!main && post.ledBy(main.mention.spans[0].start, 'acquired'),
    bought: post.ledBy(span.start, 'acquired'),
    typo: post.spelt.slice(span.start, span.end).some(({ change }) => change === 'typo'),
    new: subject.isNew,
    own: subject.isOwn,
    afterModel: shown.some(({ mention: other }) => other.spans[0].start < span.start && namesModel(other)),
    isCallName: [...history.called(word), ...history.withTrait(word)].some(
      ({ brandKey }) => brandKey !== brand.key,
    ),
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
    undescribed:
      !subject.isPictured && !post.has('wearing', 'mine', 'strap', 'part', 'watch', 'heirloom', 'trait'),
    talk:
      !subject.isOwn &&
      !subject.isNew &&
      [...post.cues('topic'), ...post.cues('wish')].some((cue) => post.sameSentence(cue, span)),
  };
  const features = featuresOf('name.', facts);
  features.push(featureOf('before', wordBefore(post, span.start)));
  if (post.sameClause(span.start, span.end))
    features.push(featureOf('after', post.tokens[span.end]?.word ?? ''));
  if (basis === 'named') return features;
  const change = post.spelt[span.start]?.change;
  const doubts = {
    written: `${isCapitalised(first) ? (opens ? 'Opening' : 'Capital') : 'small'}-${post.isEnglish ? post.catalogue.english.familiarity(word) : 'foreign'}`,
    withinOther: subjects.some(({ mention: other }) => other !== mention && overlaps(other.spans[0], span)),
    ownsBrand: history.ofBrand(brand.key).length > 0,
    isCue: post.isCue(span.start),
    saidBefore: history.postsUsing(word).length > 0,
    catalogued: !!post.names[span.start]?.length,
    inPhrase: isInPhrase(post, span),
    watchWords: Math.min(
      post.tokens.filter((_, place) => post.is(place, 'watch', 'part', 'trait')).length,
      2,
    ),
    besideNamed: shown.length > 0,
    callsOther: retrieved.some(({ watch, isCalled }) => isCalled && watch.brandKey !== brand.key),
    new: subject.isNew,
    alone: facts.alone,
    isCallName: facts.isCallName,
    undescribed: facts.undescribed,
    model: namesModel(mention),
    typo: change && `${change}${post.isEnglish ? '' : '-foreign'}`,
  };
  const topic = basis === 'guessed' ? 'guess.' : 'doubt.';
  for (const kind of OF_WATCHES) {
    const [cue] = post.cues(kind);
    if (cue)
      features.push(featureOf(`${topic}cue`, kind), featureOf('context', post.tokens[cue.start]?.word ?? ''));
  }
  return featuresOf(topic, mention.facts ?? {}, featuresOf(topic, doubts, features));
}

/** The word that leads up to a name, past any article: the "than" of "than my Rolex". */
function wordBefore(post: ParsedPost, start: number): string {
  const place = start - (post.is(start - 1, 'article', 'mine') ? 2 : 1);
  return post.sameClause(place, start) ? (post.tokens[place]?.word ?? '') : '';
}

/** Whether a named watch is one that the author has not posted. */
export function newFeatures(evidence: Evidence, subject: Subject): Feature[] {
  const { post, history, retrieved } = evidence;
  const {
    mention,
    matches: [best],
  } = subject;
  const owned = history.ofBrand(mention.brand.key);
  const isCatalogued = mention.code !== undefined || lineWordsOf(mention).length > 0;
  const facts = {
    fit: best?.fit ?? (owned.length === 0 ? 'no-brand' : isCatalogued ? 'other-line' : 'other-words'),
    known: owned.length > 0 && post.isDefinite(mention.spans[0].start),
    callsOther: retrieved.some(({ watch, isCalled }) => isCalled && watch.brandKey !== mention.brand.key),
  };
  return featuresOf('new.', facts, best && featuresOf('new.', contrast(evidence, subject, best)));
}

/** Whether a name means this one of the author's watches. */
export function matchFeatures(evidence: Evidence, subject: Subject, match: WatchMatch): Feature[] {
  const { matches, mention } = subject;
  const facts = {
    fit: match.fit,
    place:
      matches.length === 1
        ? 'only'
        : clearMatch(matches) === match.watch
          ? 'clear'
          : match === matches[0]
            ? 'first'
            : 'behind',
    basis: mention.basis,
    newer: matches.some((other) => other !== match && other.watch.at > match.watch.at),
  };
  return featuresOf('match.', facts, featuresOf('match.', contrast(evidence, subject, match)));
}

/** What could make a name that fits an earlier watch mean a second one of its line. */
function contrast({ post, lastShown, newest }: Evidence, subject: Subject, match: WatchMatch): Facts {
  const { mention, isNew } = subject;
  const { watch, fit, colour } = match;
  const isAnother = post.has('another');
  const { start } = mention.spans[0];
  const tone = isAnother
    ? 'another'
    : isNew
      ? 'new'
      : post.ledBy(start, 'indefinite')
        ? 'indefinite'
        : post.isDefinite(start) || post.has('again', 'strap', 'strap-maker')
          ? 'known'
          : 'plain';
  const added = colour === 'same' ? undefined : addedColour(post, mention, watch);
  const detail = (name: keyof Details): string | undefined => {
    const [said, known] = [detailsIn(post)[name], watch.details[name]];
    if (said.length === 0) return undefined;
    const isKnown = (one: string): boolean =>
      known.some((other) => other.startsWith(one) || one.startsWith(other));
    return said.every(isKnown) ? 'same' : known.every((one) => said.includes(one)) ? 'added' : 'other';
  };
  // Beside a mere nickname, a year is as likely the photo's.
  const isFull =
    post.names[start]?.some(({ meanings }) => meanings.some(({ line }) => !line)) || offersForSale(post);
  const [year, build] = isFull ? [detail('year'), detail('build')] : [];
  const [size, code] = [detail('size'), detail('code')];
  const differs = [year, build, size, code, colour].includes('other');
  return {
    tone: `${tone}-${differs ? 'differs' : added ? 'recoloured' : isSameModel(match) ? 'same' : fit}`,
    new: isNew,
    colour,
    addedColour: added && (coloursOf(post, mention).includes(added) ? 'beside' : 'elsewhere'),
    year,
    build,
    size,
    code,
    differs,
    forSale: offersForSale(post) && watch.wasForSale && tone,
    // A seller shows each watch once.
    neverRepeats: newest.length > 3 && lastShown.every((each, place) => each === newest[place]),
  };
}

/** A colour that the post gives a watch, and that an earlier one of its name lacks. */
export function addedColour(post: ParsedPost, mention: Mention, watch: KnownWatch): string | undefined {
  const elsewhere = watch.colours.length > 0 || post.has('another') ? traitsIn(post) : [];
  return [...coloursOf(post, mention), ...elsewhere].find(
    (trait) =>
      post.catalogue.isColour(trait) &&
      !watch.colours.includes(trait) &&
      !lineWordsOf(mention).includes(trait),
  );
}

/** What else ties the post to an earlier watch. */
export function watchFeatures(evidence: Evidence, watch: KnownWatch, isNamed: boolean): Feature[] {
  const { post, retrieved, lastShown, newest, main, subjects } = evidence;
  const { clues = [], isCalled = false } = retrieved.find((each) => each.watch === watch) ?? {};
  const features = featuresOf('watch.', {
    named: isNamed,
    last: lastShown[0] === watch,
    newest: newest[0] === watch,
    noModel: watch.model === null,
    sharesTrait: traitsIn(post).some((trait) => watch.traits.includes(trait)),
    best: retrieved[0]?.watch === watch,
  });
  for (const { kind, isDefinite, watches } of clues) {
    const share = 1 / watches.length;
    features.push(featureOf('clue', kind, share));
    if (!isNamed) features.push(featureOf(isDefinite ? 'definiteClue' : 'bareClue', kind, share));
  }
  if (isNamed) return features;
  const facts = {
    called: isCalled,
    ofWatch: post.has('watch', 'part', 'strap', 'wearing', 'again') && (isCalled ? 'called' : 'uncalled'),
    rare: clues.some(({ kind, watches }) => watches.length === 1 && /unknown|-known|of-watch/.test(kind)),
    short: post.tokens.length < 8,
    clues: `${Math.min(clues.length, 3)}`,
    definite: clues.some(({ isDefinite }) => isDefinite),
    only: retrieved.length === 1,
    otherCalled: retrieved.some((other) => other.isCalled && other.watch !== watch),
    few: 1 / newest.length,
    beside:
      main &&
      `${main.mention.brand.key === watch.brandKey ? 'own' : 'other'}-${namesModel(main.mention) ? 'model' : 'brand'}`,
    aside: subjects.some(({ mention }) => mention.brand.key === watch.brandKey && mention.role !== 'shown'),
  };
  return featuresOf('retrieved.', facts, features);
}
