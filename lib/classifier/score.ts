import {
  brandKey,
  type Classification,
  KINDS,
  type Kind,
  showsOneWatch,
} from '../collection/classification.ts';
import { addUsage, type Usage } from '../models/model.ts';
import { CATALOGUE, type Prediction, SURE_FROM } from './prediction.ts';
import { wordsOf } from './text/tokens.ts';
import type { TimelinePrediction } from './timeline.ts';

export interface Case {
  label: Classification;
  verdict: Prediction & Partial<TimelinePrediction>;
}

export interface Share {
  right: number;
  of: number;
}

export interface Score {
  posts: number;
  kind: Share;
  /** Among posts labelled with one watch. */
  brand: Share;
  /** Among posts labelled with a model. */
  model: Share;
  /** Among posts labelled follow-on. */
  link: Share;
  /** A watch was named, among posts labelled other. Fewer is better. */
  invented: Share;
  /** Called a follow-on, among posts labelled as a new watch. Fewer is better. */
  merged: Share;
  /** Kind, brand, model and link. */
  whole: Share;
  /** `whole`, among verdicts with a confidence of 0.8 or more. */
  sure: Share;
  /** By label, then by verdict. */
  confusion: Record<Kind, Record<Kind, number>>;
  /** Null when the model reports none. */
  tokensPerPost: Usage | null;
  /** Posts on which the model failed, and the catalogue's verdict was scored. */
  fallbacks: number;
}

export function score(cases: Case[]): Score {
  const share = (among: (each: Case) => unknown, isRight: (each: Case) => boolean): Share => {
    const counted = cases.filter(among);
    return { right: counted.filter(isRight).length, of: counted.length };
  };
  const byKind = <Value>(value: (kind: Kind) => Value): Record<Kind, Value> =>
    Object.fromEntries(KINDS.map((kind) => [kind, value(kind)])) as Record<Kind, Value>;
  const asked = cases.some(({ verdict }) => verdict.source !== CATALOGUE);
  const usage =
    cases.reduce<Usage | null>((sum, { verdict }) => addUsage(sum, verdict.usage ?? null), null) ??
    (asked ? null : { inputTokens: 0, outputTokens: 0 });
  return {
    posts: cases.length,
    kind: share(() => true, hasKind),
    brand: share(({ label }) => showsOneWatch(label) && label.brand, hasBrand),
    model: share(({ label }) => showsOneWatch(label) && label.model, hasModel),
    link: share(({ label }) => label.kind === 'follow-on', hasLink),
    invented: share(
      ({ label }) => label.kind === 'other',
      ({ verdict }) => showsOneWatch(verdict),
    ),
    merged: share(
      ({ label }) => label.kind === 'unique-watch',
      ({ verdict }) => verdict.kind === 'follow-on',
    ),
    whole: share(() => true, isWhollyRight),
    sure: share(({ verdict }) => verdict.confidence >= SURE_FROM, isWhollyRight),
    confusion: byKind((labelled) =>
      byKind(
        (judged) =>
          cases.filter(({ label, verdict }) => label.kind === labelled && verdict.kind === judged).length,
      ),
    ),
    tokensPerPost: usage && {
      inputTokens: Math.round(usage.inputTokens / cases.length),
      outputTokens: Math.round(usage.outputTokens / cases.length),
    },
    fallbacks: cases.filter(({ verdict }) => verdict.problem).length,
  };
}

export function isWhollyRight(each: Case): boolean {
  return hasKind(each) && (!showsOneWatch(each.label) || (hasBrand(each) && hasModel(each) && hasLink(each)));
}

function hasKind({ label, verdict }: Case): boolean {
  return label.kind === verdict.kind;
}

export function hasBrand({ label, verdict }: Case): boolean {
  return !label.brand || brandKey(label.brand) === brandKey(verdict.brand ?? '');
}

/** A model has several reasonable names, so half of the shorter one's words will do. */
function hasModel({ label, verdict }: Case): boolean {
  if (!label.model) return true;
  const [wanted, given] = [wordsOf(label.model), wordsOf(verdict.model ?? '')];
  const shared = wanted.filter((word) => given.includes(word)).length;
  return shared > 0 && shared * 2 >= Math.min(wanted.length, given.length);
}

function hasLink({ label, verdict }: Case): boolean {
  return label.kind !== 'follow-on' || label.references_post_id === verdict.references_post_id;
}
