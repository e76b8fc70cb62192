import type { Kind } from '../../collection/classification.ts';
import { type Rival, rivalsFor } from '../history/match.ts';
import { lineWordsOf, type Watch } from '../history/watch.ts';
import { followOn, type Judgement, noWatch } from '../judgement.ts';
import { modelName } from '../reading/model-name.ts';
import type { Subject } from '../subject.ts';
import type { Span } from '../text/tokens.ts';
import type { Evidence } from './evidence.ts';
import { postSigns } from './post-signs.ts';
import type { Sign } from './signs.ts';
import { nameSigns, newSigns, rivalSigns, watchSigns } from './watch-signs.ts';

/** One verdict that a post could be given. */
export interface Option {
  kind: Kind;
  signs: Sign[];
  judge(confidence: number): Judgement;
}

export interface Options {
  /** Those of the whole post, which count for every option. */
  signs: Sign[];
  options: Option[];
}

/** Of each list of the author's watches, so many are weighed. */
const SHORTLIST = 4;

/** No watch, a new watch for each name in the post, and each earlier watch that it may mean. */
export function optionsFor(evidence: Evidence): Options {
  const { passage, past, subjects, recalled } = evidence;
  const options = sceneOptions(evidence);
  const named = new Set<Watch>();
  for (const subject of subjects) {
    const signs = nameSigns(evidence, subject);
    const rivals = rivalsFor(passage, subject, past, recalled);
    options.push(asNew(evidence, subject, rivals[0], signs));
    for (const rival of rivals.filter(({ watch }) => !named.has(watch))) {
      named.add(rival.watch);
      options.push({
        kind: 'follow-on',
        signs: [
          ...signs,
          ...rivalSigns(passage, subject, rival, rivals),
          ...watchSigns(evidence, rival.watch, true),
        ],
        judge: (confidence) =>
          followOn(
            rival.watch,
            confidence,
            `Names "${passage.quote(subject.mention.spans[0])}", which fits an earlier post.`,
          ),
      });
    }
  }
  const earlier = recalled.slice(0, evidence.isPlain ? 1 : SHORTLIST).map(({ watch }) => watch);
  if (!evidence.isPlain)
    earlier.push(...evidence.lastShown.slice(0, SHORTLIST), ...evidence.newest.slice(0, SHORTLIST));
  for (const watch of new Set(earlier))
    if (!named.has(watch) && !isRuledOut(evidence, watch)) options.push(asRecalled(evidence, watch));
  return { signs: postSigns(evidence), options };
}

/** A watch that fits no name in the post, when the post plainly shows another line of its brand. */
function isRuledOut({ shown }: Evidence, watch: Watch): boolean {
  return (
    watch.lineWords.length > 0 &&
    shown.some(
      (mention) =>
        mention.basis === 'named' && mention.brand.key === watch.brandKey && lineWordsOf(mention).length > 0,
    )
  );
}

function sceneOptions({ passage, family, event, mentions }: Evidence): Option[] {
  const scene = (kind: 'family' | 'event' | 'other', reason: () => string): Option => ({
    kind,
    signs: [],
    judge: (confidence) => noWatch(kind, confidence, reason()),
  });
  const wording = (clues: Iterable<Span>): string => {
    const [span] = clues;
    return span ? `"${passage.quote(span)}"` : 'Its wording';
  };
  return [
    scene('other', () =>
      mentions.length > 0 ? 'Seems to speak of a watch without showing it.' : 'Names no watch.',
    ),
    scene('family', () => `${wording(family.values())} points to several watches.`),
    scene('event', () => `${wording(event.values())} points to a visit, a gathering or news.`),
  ];
}

function asNew(evidence: Evidence, subject: Subject, rival: Rival | undefined, signs: Sign[]): Option {
  const { passage } = evidence;
  const { mention } = subject;
  return {
    kind: 'unique-watch',
    signs: [...signs, ...newSigns(evidence, subject, rival)],
    judge: (confidence) => {
      const colour = (rival?.newColour ?? rival?.looseColour)?.replace(/^./, (letter) =>
        letter.toUpperCase(),
      );
      const name = modelName(passage, mention);
      return {
        kind: 'unique-watch',
        brand: mention.brand.name,
        model: name && colour && !name.includes(colour) ? `${name} ${colour}` : name,
        references_post_id: null,
        confidence,
        reason: `Names "${passage.quote(mention.spans[0])}", ${rival ? 'and seems to differ from the earlier one' : 'which no earlier post shows'}.`,
      };
    },
  };
}

function asRecalled(evidence: Evidence, watch: Watch): Option {
  return {
    kind: 'follow-on',
    signs: watchSigns(evidence, watch, false),
    judge: (confidence) => {
      const clue = evidence.recalled.find((each) => each.watch === watch)?.clues[0].word;
      return followOn(
        watch,
        confidence,
        clue
          ? `"${clue}" recalls an earlier post of this watch.`
          : 'Names no watch, and seems to go on about an earlier one.',
      );
    },
  };
}
