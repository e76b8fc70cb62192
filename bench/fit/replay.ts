import type { Catalogue } from '../../lib/classifier/catalogue/catalogue.ts';
import { gatherEvidence } from '../../lib/classifier/choice/evidence.ts';
import { optionsFor } from '../../lib/classifier/choice/options.ts';
import type { Sign } from '../../lib/classifier/choice/signs.ts';
import { choose, trustIn, type Weights } from '../../lib/classifier/choice/weights.ts';
import { Shelf } from '../../lib/classifier/history/shelf.ts';
import { CATALOGUE, type Judgement } from '../../lib/classifier/judgement.ts';
import { Passage } from '../../lib/classifier/reading/passage.ts';
import { type Case, hasBrand, hasKind, hasLink } from '../../lib/classifier/score.ts';
import { type Classification, KINDS, showsOneWatch } from '../../lib/collection/classification.ts';
import type { Example } from './regression.ts';

export interface Labelled extends Classification {
  id: string;
  author?: string | undefined;
  text: string;
  alt: string;
}

export interface Replayed extends Case {
  example: Example;
  grounds: Sign[];
}

/** Judges the posts in order. Each author's history is made of the verdicts, or with no weights yet, of the labels. */
export function replay(
  posts: Labelled[],
  catalogue: Catalogue,
  weightsFor: (post: Labelled) => Weights | undefined,
): Replayed[] {
  const shelves = new Map<string, Shelf>();
  return posts.map((label, at) => {
    const author = label.author ?? label.id;
    const shelf = shelves.get(author) ?? new Shelf(catalogue);
    shelves.set(author, shelf);
    const entry = { ...label, at };
    const passage = new Passage(catalogue, entry);
    const { signs, options } = optionsFor(gatherEvidence(passage, shelf.before(entry)));
    const weights = weightsFor(label);
    const { option, grounds } = choose({ signs, options }, weights ?? new Map());
    const caseOf = (judgement: Judgement): Case => ({
      label,
      verdict: { ...judgement, source: CATALOGUE, usage: null },
    });
    const chosen = caseOf(option.judge(trustIn(grounds, weights ?? new Map())));
    shelf.put(entry, weights ? chosen.verdict : { ...label, confidence: 1 }, passage);

    const cases = options.map((each) => caseOf(each.judge(0)));
    const isExact = (each: Case): boolean => hasKind(each) && hasBrand(each) && hasLink(each);
    // Where a watch's first post was missed, its brand is the best that can be had.
    const isRight = cases.some(isExact) ? isExact : (each: Case) => showsOneWatch(label) && hasBrand(each);
    const marked = options.map((each, place) => ({
      column: KINDS.indexOf(each.kind),
      signs: each.signs,
      isRight: isRight(cases[place] as Case),
    }));
    return { ...chosen, grounds, example: { author, signs, options: marked } };
  });
}
