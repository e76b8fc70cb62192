import type { Owns } from '../reading/hits.ts';
import { areListed, type Mention, namesModel } from '../reading/mentions.ts';
import type { Passage } from '../reading/passage.ts';
import type { Subject } from '../subject.ts';
import { gather } from '../text/gather.ts';
import { isNumber, type Span } from '../text/tokens.ts';
import { type Clues, cluesOf } from './clues.ts';

export function familyClues(
  passage: Passage,
  shown: Mention[],
  subject: Subject | undefined,
  owns: Owns,
): Clues {
  const isInAlt = ({ start }: Span): boolean => start >= passage.altStart;
  // "the latest addition to my collection" is one watch.
  const isAside = (cue: Span): boolean =>
    passage.ledBy(cue.start, 'preposition') &&
    passage.tokens[cue.start - 1]?.word !== 'of' &&
    passage.tokens[cue.start - 2]?.word !== 'of';
  const isNew = !!subject?.isNew;
  const isOneModel = shown.length === 1 && !!subject && namesModel(subject.mention);
  const isArrival = shown.length === 1 && isNew;
  const isTalk = passage.has('topic');
  const list = listIn(passage, shown);
  const isFamiliar = (mention: Mention): boolean =>
    namesModel(mention) || owns({ brand: mention.brand, line: null });
  // "Price rises at Rolex and Omega" shows neither.
  const isListTalk =
    !!list && !shown.some(isFamiliar) && (isTalk || passage.is(list.start - 1, 'preposition'));
  const names = shown.flatMap(({ spans }) => spans);
  const counted = countedWatches(passage, names);
  const family = passage
    .cues('family')
    .find((cue) => !((isArrival || isOneModel) && passage.ledBy(cue.start, 'preposition')));
  const [group] = [...passage.cues('group'), ...(shown.length > 1 ? passage.cues('together') : [])];
  const pictured = gather(shown, ({ spans }) => spans.find(isInAlt));
  const signs = [list, family, counted].filter(Boolean);
  const isBare = !subject && !isTalk;
  return cluesOf({
    several: signs.length > 1 && signs[0],
    familiarList: !isListTalk && !isNew && shown.every(isFamiliar) && list,
    list: !isListTalk && list,
    countedInAlt: counted && isInAlt(counted) && counted,
    counted: counted && !isArrival && (!isOneModel || isPlural(passage, counted)) && counted,
    countedBrand: names.find(
      ({ start }) =>
        passage.covering(start - 1, 'count') &&
        passage.sameClause(start - 1, start) &&
        !passage.ledBy(start - 1, 'preposition'),
    ),
    myGroup: passage
      .cues('group')
      .find(
        (cue) =>
          (passage.ledBy(cue.start, 'mine') || !passage.sameClause(cue.start - 1, cue.start)) &&
          !isAside(cue),
      ),
    phrase: !isOneModel && family,
    phraseOfOne: isOneModel && !isArrival && family,
    together: shown.length > 1 && !isNew && group,
    coupled: areCoupled(passage, shown) && !isNew && !isListTalk && shown[1]?.spans[0],
    three: shown.length > 2 && !isListTalk && !isNew && shown[0]?.spans[0],
    plural:
      !isNew &&
      !isTalk &&
      subject?.mention.spans.find(
        (span) => isPlural(passage, span) && !passage.ledBy(span.start, 'preposition'),
      ),
    myWatches:
      isBare &&
      passage
        .cues('watches')
        .find(
          ({ start }) => passage.ledBy(start, 'mine', 'heirloom') && !passage.ledBy(start, 'preposition'),
        ),
    pictured: pictured.length > 1 && pictured[0],
    group:
      group &&
      !isOneModel &&
      !isArrival &&
      !((subject || isTalk || passage.has('acquired')) && isAside(group)) &&
      group,
    watchesInAlt: !isOneModel && passage.cues('watches').find(isInAlt),
    myCount:
      isBare && !passage.isEnglish && passage.cues('count').find((cue) => passage.is(cue.start - 1, 'mine')),
    countedTogether: passage.has('count') && passage.cues('together')[0],
    twoKnown:
      shown.length > 1 && shown.every(({ brand }) => owns({ brand, line: null })) && shown[1]?.spans[0],
  });
}

function listIn(passage: Passage, shown: Mention[]): Span | undefined {
  if (shown.length < 2) return undefined;
  const spans = shown.flatMap((mention) => mention.spans.map((span) => ({ mention, span })));
  for (const one of spans) {
    const other = spans.find(
      ({ mention, span }) => mention !== one.mention && areListed(passage, one.span, span),
    );
    if (other) return { start: one.span.start, end: other.span.end };
  }
  return undefined;
}

/** "three dive watches", "both CasiOaks" and "9本の腕時計", but not "the best of my three watches". */
function countedWatches(passage: Passage, names: Span[]): Span | undefined {
  const named = names.filter((span) => isPlural(passage, span));
  for (const { start, end } of [...passage.cues('watches'), ...named]) {
    for (let place = start - 1; place >= start - 3 && passage.sameClause(place, start); place--) {
      const word = passage.tokens[place]?.word ?? '';
      if (passage.is(place, 'preposition') && !passage.is(place, 'count')) break;
      if (!passage.is(place, 'count') && !(isNumber(word) && Number(word) > 1 && Number(word) < 60)) continue;
      const from = passage.covering(place, 'count')?.start ?? place;
      if (start >= passage.altStart || !passage.ledBy(from, 'preposition')) return { start: from, end };
    }
  }
  return undefined;
}

function isPlural({ spelt }: Passage, { start, end }: Span): boolean {
  return spelt.slice(start, end).some(({ change }) => change === 'plural');
}

/** Two watches of one sentence, joined by "and" or each in a clause that says little else. */
function areCoupled(passage: Passage, shown: Mention[]): boolean {
  const [one, other, third] = shown.map(({ spans }) => spans[0]);
  if (!one || !other || third || !passage.sameSentence(one, other)) return false;
  const isBare = ({ start, end }: Span): boolean =>
    !passage.sameClause(start - 2, start) && !passage.sameClause(end, start);
  return passage.ledBy(other.start, 'and') || (isBare(one) && isBare(other));
}
