import { pick, seeded } from '../../../base/random.ts';
import { type Classification, showsOneWatch } from '../../../collection/classification.ts';
import { Catalogue } from '../../catalogue/catalogue.ts';
import { readShipped } from '../../catalogue/load.ts';
import { type Candidate, type Candidates, candidatesFor } from '../../features/candidates.ts';
import { gatherEvidence } from '../../features/evidence.ts';
import { AuthorIndex } from '../../history/author-index.ts';
import { ParsedPost, type PostText } from '../../mentions/parsed-post.ts';
import type { Prediction } from '../../prediction.ts';
import { hasBrand } from '../../score.ts';

export interface Labelled extends Classification, PostText {
  id: string;
  author?: string | undefined;
  unidentified?: boolean | undefined;
  /** It is from a file on other subjects, which says only that no watch is to be named. */
  isOffTopic?: boolean;
  /** The name of its file. */
  set: string;
  /** Its author, or the post itself if it has none. Cross-validation keeps a writer's posts together. */
  writer: string;
}

export interface Example extends Candidates {
  label: Labelled;
  /** For each candidate. At least one is. */
  isRight: boolean[];
}

/**
 * Each post against the history that a faultless ranker would have made. Some posts that
 * name no watch are put to some author's history, where a word of it may seem to recall a watch.
 */
export function examplesFrom(posts: Labelled[], catalogue: Catalogue, seed: number): Example[] {
  const random = seeded(seed);
  const indexes = new Map<string, AuthorIndex>();
  /** A watch whose first post could not be named goes by a later one. */
  const knownAs = new Map<string | null, string>();

  function exampleOf(label: Labelled, index: AuthorIndex, at: number, isKept: boolean): Example {
    const post = { ...label, at };
    const parsed = new ParsedPost(catalogue, post);
    const found = candidatesFor(gatherEvidence(parsed, index.before(post)));
    // Made at once, so that the parsed post need not be kept.
    const candidates = found.candidates.map((candidate): Candidate => {
      const prediction = candidate.predict(1);
      return { ...candidate, predict: (confidence) => ({ ...prediction, confidence }) };
    });
    const isRight = rightOnes(label, candidates, knownAs.get(label.references_post_id));
    const best = candidates[isRight.indexOf(true)]?.predict(1) as Prediction;
    if (isKept) index.put(post, best, parsed);
    if (isKept && best.kind === 'unique-watch') knownAs.set(label.references_post_id ?? label.id, label.id);
    return { label, features: found.features, candidates, isRight };
  }

  const empty = new AuthorIndex(catalogue);
  const examples = posts.flatMap((label, at) => {
    if (!label.author) return label.isOffTopic && random() < 0.3 ? [] : exampleOf(label, empty, at, false);
    const index = indexes.get(label.author) ?? new AuthorIndex(catalogue);
    indexes.set(label.author, index);
    // Most posts in a real feed are their author's first.
    const asFirst = label.kind !== 'follow-on' && random() < 0.25;
    const example = exampleOf(label, index, at, true);
    return asFirst ? [example, exampleOf({ ...label, set: 'as first posts' }, empty, at, false)] : example;
  });
  const [authors, done] = [[...indexes.values()], new Set(examples.map(({ label }) => label))];
  const moved = posts.filter((label) => !done.has(label) || label.unidentified);
  const histories = new Map(authors.map((index) => [index, index.before({ id: '', at: posts.length })]));
  for (const label of moved) {
    // Someone who owns a Club or an Explorer, if the post has such a word.
    const words = label.text.match(/\b[a-z]{4,}\b/g) ?? [];
    const owners = authors.filter((index) => words.some((word) => histories.get(index)?.called(word).length));
    examples.push(
      exampleOf(
        label,
        pick(random, owners.length > 0 && random() < 0.5 ? owners : authors),
        posts.length,
        false,
      ),
    );
  }
  return examples;
}

/** Where no candidate has the watch, the right answer is that it is unidentified. */
function rightOnes(label: Labelled, candidates: Candidate[], watchId: string | undefined): boolean[] {
  const isRight = candidates.map(({ outcome, about, predict }) => {
    if (label.unidentified) return outcome === 'unidentified';
    if (label.isOffTopic) return about === undefined;
    // A title alone may be talk, or a watch that it does not name.
    if (label.kind === 'other' && !label.author) return outcome === 'other' || outcome === 'unidentified';
    if (!showsOneWatch(label)) return outcome === label.kind;
    if (watchId) return outcome === 'follow-on' && about === watchId;
    return outcome === 'unique-watch' && hasBrand({ label, verdict: predict(1) });
  });
  return isRight.includes(true) ? isRight : candidates.map(({ outcome }) => outcome === 'unidentified');
}

/** Short words that any new post would use too. */
const GRAMMAR = /^(?:article|indefinite|mine|preposition|and|count|colour|watch|watches|new|hashtag)\b/;

/**
 * The catalogue without a random share of its brands, lines and cues. It was written with the development posts in
 * view, so weights fitted on all of it would count on it to know every name and phrase.
 */
export function catalogueWithDropout(share: number, seed: number): Catalogue {
  const random = seeded(seed);
  const stays = (): boolean => random() >= share;
  const { brands, cues } = readShipped();
  // A brand with many lines is well known, and would never be missing.
  const entries = brands
    .filter(({ lines }) => lines.length > 12 || stays())
    .map((brand) => ({ ...brand, lines: brand.lines.filter(() => random() >= share / 3) }));
  const sections = cues.text
    .split(/\n(?=[a-z])/)
    .map((section) =>
      GRAMMAR.test(section)
        ? section
        : section.replace(/(?<=\n {2}.*), [^,\n]+/g, (phrase) => (stays() ? phrase : '')),
    );
  return new Catalogue(entries, { ...cues, text: sections.join('\n') });
}
