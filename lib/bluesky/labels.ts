import { z } from 'zod';
import { validItems } from './valid-items.ts';

/** The labels that an author put on their own post or profile. */
export const selfLabelsSchema = z
  .object({ values: validItems(z.object({ val: z.string() })) })
  .transform(({ values }) => values.map(({ val }) => val))
  .catch([]);

/** The values of a view's labels, without those that were taken back or have expired. */
export const labelsInForce = validItems(
  z.object({ val: z.string(), neg: z.boolean().nullish(), exp: z.string().nullish() }),
)
  .transform((labels) =>
    labels.filter(({ neg, exp }) => !neg && !(exp && Date.parse(exp) <= Date.now())).map(({ val }) => val),
  )
  .catch([]);
