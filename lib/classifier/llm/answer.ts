import { z } from 'zod';
import { brandKey, KINDS, REVIEW_BELOW } from '../../collection/classification.ts';
import type { Evidence } from '../features/evidence.ts';
import { codeKey } from '../history/history.ts';
import { followOn, noWatch, type Prediction, SURE_FROM, suggestionOf, unidentified } from '../prediction.ts';
import { isAddress } from '../text/tokens.ts';

/** An answer that cannot be used. The message tells the model what to mend. */
export class BadAnswer extends Error {}

export const CANNOT_TELL = 'cannot-tell';
const ANSWERS = [...KINDS, CANNOT_TELL] as const;

/** For a provider with structured output. The others are read leniently, below. */
export const ANSWER_FORMAT = {
  name: 'classification',
  schema: {
    type: 'object',
    properties: {
      kind: { type: 'string', enum: ANSWERS },
      brand: { type: ['string', 'null'] },
      model: { type: ['string', 'null'] },
      references_post_id: { type: ['string', 'null'] },
      confidence: { type: 'number' },
      reason: { type: 'string' },
    },
    required: ['kind', 'brand', 'model', 'references_post_id', 'confidence', 'reason'],
    additionalProperties: false,
  },
};

const LONGEST_NAME = 80;
const LONGEST_REASON = 200;
/** For a model that gives no usable figure: out of the review queue, and not counted as sure. */
const PLAIN_CONFIDENCE = 0.7;

const oneLine = (text: string): string => text.replace(/[\s\p{Cc}]+/gu, ' ').trim();
const nameSchema = (field: string) =>
  z
    .union([z.string(), z.number()], `"${field}" must be a string or null`)
    .nullish()
    .transform((value) => oneLine(String(value ?? '')))
    .transform((text) => (/^(?:|null|none|n\/a|unknown|\.\.\.)$/i.test(text) ? null : text));

const answerSchema = z.object({
  kind: z.preprocess(
    (kind) => (typeof kind === 'string' ? kind.trim().toLowerCase().replace(/[ _]/, '-') : kind),
    z.enum(ANSWERS, `"kind" must be one of ${ANSWERS.join(', ')}`),
  ),
  brand: nameSchema('brand'),
  model: nameSchema('model'),
  references_post_id: nameSchema('references_post_id'),
  confidence: z
    .union([z.number(), z.string().min(1).transform(Number)])
    .pipe(z.number().min(0).max(1))
    .catch(PLAIN_CONFIDENCE),
  reason: z.string().transform(oneLine).catch(''),
});

/** A watch that the model only guesses at becomes a suggestion. Throws `BadAnswer`. */
export function readAnswer(reply: string, evidence: Evidence, guess: Prediction): Prediction {
  const answer = predictionIn(reply, evidence, guess);
  const isUnknownBrand = answer.kind === 'unique-watch' && !evidence.post.catalogue.brand(answer.brand ?? '');
  if (!answer.brand || answer.confidence >= (isUnknownBrand ? SURE_FROM : REVIEW_BELOW)) return answer;
  return unidentified([suggestionOf(answer)], answer.reason);
}

function predictionIn(
  reply: string,
  { post: { catalogue }, history }: Evidence,
  guess: Prediction,
): Prediction {
  const parsed = answerSchema.safeParse(objectIn(reply));
  if (!parsed.success) throw new BadAnswer(parsed.error.issues[0]?.message);
  const { kind, confidence, references_post_id: reference, ...given } = parsed.data;
  const reason = [...given.reason].slice(0, LONGEST_REASON).join('') || 'The model gave no reason.';
  if (kind === CANNOT_TELL) {
    if (guess.confidence >= SURE_FROM) return guess;
    return unidentified(guess.suggestions ?? (guess.brand ? [suggestionOf(guess)] : []), reason);
  }
  if (kind === 'follow-on') {
    const watch = history.watch(reference ?? '');
    if (!watch) throw new BadAnswer('a follow-on\'s "references_post_id" must be an id from earlier_watches');
    return followOn(watch, confidence, reason);
  }
  if (kind !== 'unique-watch') return noWatch(kind, confidence, reason);
  if (!given.brand)
    throw new BadAnswer('a unique-watch needs a "brand"; with none known, the kind is cannot-tell');
  if (Math.max(given.brand.length, given.model?.length ?? 0) > LONGEST_NAME) {
    throw new BadAnswer(`"brand" and "model" must be names of at most ${LONGEST_NAME} characters`);
  }
  if (isAddress(`${catalogue.brand(given.brand) ? '' : given.brand} ${given.model}`))
    throw new BadAnswer('"brand" and "model" must be names, not web addresses');

  const key = catalogue.brand(given.brand)?.key ?? brandKey(given.brand);
  const brand = catalogue.brand(given.brand)?.name ?? history.ofBrand(key)[0]?.brand ?? given.brand;
  const model = given.model?.toLowerCase().startsWith(`${brand.toLowerCase()} `)
    ? given.model.slice(brand.length + 1)
    : given.model;
  // The very name of an earlier watch is that watch, unless the post's own words say that it is a second one.
  const twin =
    model &&
    history
      .ofBrand(key, codeKey(model.split(' ').at(-1) ?? ''))
      .find((watch) => codeKey(watch.model ?? '') === codeKey(model));
  if (twin && guess.kind !== 'unique-watch') return followOn(twin, confidence, reason);
  return { kind, brand, model, references_post_id: null, confidence, reason };
}

/** Models wrap JSON in fences and chatter. The last object that has a kind is the answer. */
function objectIn(reply: string): unknown {
  for (const [candidate] of [...reply.matchAll(/\{(?:[^{}"\\]|"(?:[^"\\]|\\.)*")*\}/g)].reverse()) {
    try {
      const value: object = JSON.parse(candidate);
      if ('kind' in value) return value;
    } catch {
      // Braces in chatter.
    }
  }
  throw new BadAnswer('the answer must be one JSON object with a "kind"');
}
