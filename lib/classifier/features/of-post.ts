import type { CueKind } from '../catalogue/cues.ts';
import { areListed, type Mention, namesModel, saysNew } from '../mentions/mentions.ts';
import type { ParsedPost } from '../mentions/parsed-post.ts';
import { offersForSale } from '../mentions/traits.ts';
import { isNumber, isUnspaced, type Span } from '../text/tokens.ts';
import type { Evidence } from './evidence.ts';
import { type Facts, type Feature, featureOf, featuresOf } from './feature.ts';

/** These say less of the picture after a preposition: "the latest addition to my collection" is one watch. */
const SCENE_CUES: CueKind[] = ['family', 'group', 'watches', 'event', 'venue'];

/** What speaks for one outcome or another, whichever watch is meant. */
export function postFeatures(evidence: Evidence): Feature[] {
  const { post, main, shown, subjects, retrieved, newest } = evidence;
  const { tokens, altStart } = post;
  const named = subjects.filter(({ mention }) => mention.basis === 'named');
  const called = retrieved.filter(({ isCalled }) => isCalled);
  const state = main
    ? namesModel(main.mention)
      ? 'model'
      : 'brand'
    : called.length > 0
      ? 'called'
      : 'unnamed';
  // In words. One of Japanese or Chinese is about three tokens.
  const length = tokens.slice(0, altStart).reduce((sum, token) => sum + (isUnspaced(token) ? 1 / 3 : 1), 0);
  const altShowsWatch = post.altShowsWatch();
  const features = featuresOf('post.', {
    state,
    shown: `${Math.min(shown.length, 3)}`,
    brands: `${Math.min(new Set(named.map(({ mention }) => mention.brand)).size, 3)}`,
    own: main?.isOwn,
    new: main ? main.isNew : saysNew(post, undefined),
    called: `${Math.min(new Set(called.map(({ clues }) => clues[0]?.word)).size, 3)}`,
    calledBrands:
      new Set([
        ...called.map(({ watch }) => watch.brandKey),
        ...shown.map(({ mention }) => mention.brand.key),
      ]).size > 1,
    together: called.length + shown.length > 1 && post.has('together', 'count', 'group'),
    wordless:
      !post.has('watch', 'watches', 'part', 'strap', 'wearing', 'trait', 'group', 'family', 'plural') &&
      named.length === 0,
    topics: Math.min(post.cues('topic').length + post.cues('object').length, 3),
    noHistory: newest.length === 0,
    forSale: !!main && offersForSale(post),
    foreign: !post.isEnglish,
    length: `${state}-${length < 5 ? 'short' : length < 10 ? 'middling' : 'long'}`,
    altOfThings: tokens.length > altStart && !altShowsWatch && !shown.some(({ isPictured }) => isPictured),
    altOfWatch: altShowsWatch,
  });
  featuresOf('family.', familyFacts(evidence), features);
  featuresOf('event.', eventFacts(evidence), features);
  for (const kind of post.cueKinds()) {
    const cues = post.cues(kind);
    features.push(featureOf('cue', kind), featureOf(main ? 'named' : 'unnamed', kind));
    if ((cues.at(-1)?.start ?? -1) >= altStart) features.push(featureOf('alt', kind));
    if (!SCENE_CUES.includes(kind)) continue;
    const isAside = cues.every(({ start }) => post.ledBy(start, 'preposition'));
    features.push(featureOf(isAside ? 'aside' : 'stated', `${kind}-${shown.length > 1 ? 'several' : state}`));
    if (cues.some(({ start }) => post.ledBy(start, 'mine', 'heirloom')))
      features.push(featureOf('mine', kind));
  }
  const words = new Set(post.emoji);
  for (const token of tokens) if (!isUnspaced(token)) words.add(isNumber(token.word) ? '0' : token.word);
  for (const word of words) features.push(featureOf('word', word));
  return features;
}

function familyFacts({ post, shown, subjects, main }: Evidence): Facts {
  const spans = shown.flatMap(({ mention }) => mention.spans);
  const mentions = subjects.flatMap(({ mention }) =>
    mention.role === 'shown' && mention.basis !== 'guessed' ? mention : [],
  );
  const counted = countedWatches(post, spans);
  // One has a model and the other is a bare brand, as when one is only talked of.
  const isLopsided = new Set(shown.map(({ mention }) => namesModel(mention))).size > 1;
  const [one, other] = shown.map(({ mention }) => mention.spans[0]);
  return {
    list: hasList(
      post,
      shown.map(({ mention }) => mention),
    )
      ? main?.isNew
        ? 'new'
        : 'plain'
      : hasList(post, mentions) && 'doubtful',
    counted: counted && (counted.start >= post.altStart ? 'alt' : main ? 'named' : 'unnamed'),
    counts: post.has('count') && post.has('together', 'plural', 'group', 'watches'),
    group:
      post.has('family', 'group') &&
      !main?.isNew &&
      !(shown.length === 1 && !!main && namesModel(main.mention)),
    pictured: shown.filter(({ isPictured }) => isPictured).length > 1,
    allOwn: shown.length > 1 && shown.every(({ isOwn, matches }) => isOwn || matches.length > 0),
    coupled: !!one && !!other && post.sameSentence(one, other) && (isLopsided ? 'lopsided' : 'even'),
    plural: spans.some((span) => isPlural(post, span) && !post.ledBy(span.start, 'preposition')),
  };
}

function eventFacts({ post, main }: Evidence): Facts {
  // "A friend's Rolex" is borrowed, and "a friend's wedding" is not.
  const isBorrowed = post
    .cues('borrowed')
    .some(
      (cue) =>
        post.tokens[cue.end - 1]?.word !== 's' ||
        post.followedBy(cue, 2, 'watch', 'watches', 'trait') ||
        (main?.mention.spans[0].start ?? Infinity) <= cue.end + 1,
    );
  const watch = main
    ? main.isOwn || main.isNew
      ? 'own'
      : 'named'
    : post.has('watch', 'watches')
      ? 'unnamed'
      : 'none';
  return {
    phrase: post.has('event') && watch,
    venue: post.has('venue') && watch,
    borrowed: isBorrowed && watch,
    visit:
      post.cues('visit').some((cue) => post.near(cue, 3, 'watch', 'watches')) ||
      (!!main && post.near(main.mention.spans[0], 3, 'visit')),
    gathering: post.has('people') && post.has('visit', 'venue', 'event', 'count'),
  };
}

function hasList(post: ParsedPost, mentions: Mention[]): boolean {
  return mentions.some((one) =>
    mentions.some(
      (other) =>
        other !== one && one.spans.some((span) => other.spans.some((next) => areListed(post, span, next))),
    ),
  );
}

/** "three dive watches", "both CasiOaks" and "9本の腕時計", but not "the best of my three watches". */
function countedWatches(post: ParsedPost, names: Span[]): Span | undefined {
  const named = names.filter((span) => isPlural(post, span));
  for (const { start, end } of [...post.cues('watches'), ...named]) {
    for (let place = start - 1; place >= start - 3 && post.sameClause(place, start); place--) {
      const word = post.tokens[place]?.word ?? '';
      if (post.is(place, 'preposition') && !post.is(place, 'count')) break;
      if (!post.is(place, 'count') && !(isNumber(word) && Number(word) > 1 && Number(word) < 60)) continue;
      const from = post.covering(place, 'count')?.start ?? place;
      if (start >= post.altStart || !post.ledBy(from, 'preposition')) return { start: from, end };
    }
  }
  return undefined;
}

function isPlural({ spelt }: ParsedPost, { start, end }: Span): boolean {
  return spelt.slice(start, end).some(({ change }) => change === 'plural');
}
