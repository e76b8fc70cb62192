import type { Subject } from '../history/match.ts';
import type { Owns } from '../mentions/hits.ts';
import { areListed, type Mention, namesModel } from '../mentions/mentions.ts';
import type { ParsedPost } from '../mentions/parsed-post.ts';
import { filterMap } from '../text/memo.ts';
import { isNumber, overlaps, type Span } from '../text/tokens.ts';

export function familyClues(
  post: ParsedPost,
  shown: Mention[],
  subject: Subject | undefined,
  owns: Owns,
): Clues {
  const isInAlt = ({ start }: Span): boolean => start >= post.altStart;
  // "the latest addition to my collection" is one watch.
  const isAside = (cue: Span): boolean =>
    post.ledBy(cue.start, 'preposition') &&
    post.tokens[cue.start - 1]?.word !== 'of' &&
    post.tokens[cue.start - 2]?.word !== 'of';
  const isNew = !!subject?.isNew;
  const isOneModel = shown.length === 1 && !!subject && namesModel(subject.mention);
  const isArrival = shown.length === 1 && isNew;
  const isTalk = post.has('topic');
  const list = listIn(post, shown);
  const isFamiliar = (mention: Mention): boolean =>
    namesModel(mention) || owns({ brand: mention.brand, line: null });
  // "Price rises at Rolex and Omega" shows neither.
  const isListTalk = !!list && !shown.some(isFamiliar) && (isTalk || post.is(list.start - 1, 'preposition'));
  const names = shown.flatMap(({ spans }) => spans);
  const counted = countedWatches(post, names);
  const family = post
    .cues('family')
    .find((cue) => !((isArrival || isOneModel) && post.ledBy(cue.start, 'preposition')));
  const [group] = [...post.cues('group'), ...(shown.length > 1 ? post.cues('together') : [])];
  const pictured = filterMap(shown, ({ spans }) => spans.find(isInAlt));
  const features = [list, family, counted].filter(Boolean);
  const isBare = !subject && !isTalk;
  return cluesOf({
    several: features.length > 1 && features[0],
    familiarList: !isListTalk && !isNew && shown.every(isFamiliar) && list,
    list: !isListTalk && list,
    countedInAlt: counted && isInAlt(counted) && counted,
    counted: counted && !isArrival && (!isOneModel || isPlural(post, counted)) && counted,
    countedBrand: names.find(
      ({ start }) =>
        post.covering(start - 1, 'count') &&
        post.sameClause(start - 1, start) &&
        !post.ledBy(start - 1, 'preposition'),
    ),
    myGroup: post
      .cues('group')
      .find(
        (cue) =>
          (post.ledBy(cue.start, 'mine') || !post.sameClause(cue.start - 1, cue.start)) && !isAside(cue),
      ),
    phrase: !isOneModel && family,
    phraseOfOne: isOneModel && !isArrival && family,
    together: shown.length > 1 && !isNew && group,
    coupled: areCoupled(post, shown) && !isNew && !isListTalk && shown[1]?.spans[0],
    three: shown.length > 2 && !isListTalk && !isNew && shown[0]?.spans[0],
    plural:
      !isNew &&
      !isTalk &&
      subject?.mention.spans.find((span) => isPlural(post, span) && !post.ledBy(span.start, 'preposition')),
    myWatches:
      isBare &&
      post
        .cues('watches')
        .find(({ start }) => post.ledBy(start, 'mine', 'heirloom') && !post.ledBy(start, 'preposition')),
    pictured: pictured.length > 1 && pictured[0],
    group:
      group &&
      !isOneModel &&
      !isArrival &&
      !((subject || isTalk || post.has('acquired')) && isAside(group)) &&
      group,
    watchesInAlt: !isOneModel && post.cues('watches').find(isInAlt),
    myCount: isBare && !post.isEnglish && post.cues('count').find((cue) => post.is(cue.start - 1, 'mine')),
    countedTogether: post.has('count') && post.cues('together')[0],
    twoKnown:
      shown.length > 1 && shown.every(({ brand }) => owns({ brand, line: null })) && shown[1]?.spans[0],
  });
}

function listIn(post: ParsedPost, shown: Mention[]): Span | undefined {
  if (shown.length < 2) return undefined;
  const spans = shown.flatMap((mention) => mention.spans.map((span) => ({ mention, span })));
  for (const one of spans) {
    const other = spans.find(
      ({ mention, span }) => mention !== one.mention && areListed(post, one.span, span),
    );
    if (other) return { start: one.span.start, end: other.span.end };
  }
  return undefined;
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

/** Two watches of one sentence, joined by "and" or each in a clause that says little else. */
function areCoupled(post: ParsedPost, shown: Mention[]): boolean {
  const [one, other, third] = shown.map(({ spans }) => spans[0]);
  if (!one || !other || third || !post.sameSentence(one, other)) return false;
  const isBare = ({ start, end }: Span): boolean =>
    !post.sameClause(start - 2, start) && !post.sameClause(end, start);
  return post.ledBy(other.start, 'and') || (isBare(one) && isBare(other));
}

export function eventClues(post: ParsedPost, mentions: Mention[], subject: Subject | undefined): Clues {
  const hasModel = !!subject && namesModel(subject.mention);
  const isBought = (cue: Span): boolean =>
    hasModel ||
    !!subject?.mention.spans.some((span) => post.near(span, 3, 'acquired') && post.sameSentence(span, cue));
  const isTryingOn = post.has('venue', 'event') && post.has('borrowed');
  const isOwn = (subject?.isOwn && !isTryingOn) || (subject?.isNew && post.cues('acquired').some(isBought));
  // A Movado Museum is no visit.
  const isOutsideNames = (cue: Span): boolean =>
    !mentions.some(({ lines, spans }) => lines.length > 0 && spans.some((span) => overlaps(span, cue)));
  const [event, second] = post.cues('event').filter(isOutsideNames);
  const [[venue], [borrowed], [visit, secondVisit]] = [
    post.cues('venue'),
    post.cues('borrowed').filter((cue) => isOfWatch(post, cue, mentions)),
    post.cues('visit'),
  ];
  const isAboutWatches = mentions.length > 0 || post.has('watch', 'watches') || !!borrowed;
  const isToBrand = mentions.some(
    (mention) => !namesModel(mention) && post.near(mention.spans[0], 3, 'visit'),
  );
  if (isOwn) return cluesOf({ withOwnWatch: event ?? venue ?? borrowed });
  const isNearWatches =
    visit && !subject && !post.has('group', 'family') && post.near(visit, 3, 'watch', 'watches');
  return cluesOf({
    twoPhrases: second && event,
    phraseOfWatches: isAboutWatches && event,
    phrase: event,
    tryingOn: borrowed && venue,
    venue: !post.has('again') && (!hasModel || borrowed || visit) && venue,
    borrowed: (isAboutWatches || post.has('group')) && borrowed,
    visit: !subject?.isNew && (isToBrand || isNearWatches) && visit,
    twoVisits: !hasModel && !subject?.isNew && secondVisit,
  });
}

/** "A friend's Rolex" is borrowed, and "a friend's wedding" is not. */
function isOfWatch(post: ParsedPost, cue: Span, mentions: Mention[]): boolean {
  if (post.tokens[cue.end - 1]?.word !== 's') return true;
  const isNext = ({ start }: Span): boolean => start >= cue.end && start <= cue.end + 1;
  return (
    post.followedBy(cue, 2, 'watch', 'watches', 'trait') || mentions.some(({ spans }) => spans.some(isNext))
  );
}

/** The rules that point to a kind of post, each with the words that it rests on. The most telling come first. */
export type Clues = Map<string, Span>;

export function cluesOf(rules: Record<string, Span | false | undefined>): Clues {
  const clues: Clues = new Map();
  for (const name in rules) if (rules[name]) clues.set(name, rules[name]);
  return clues;
}
