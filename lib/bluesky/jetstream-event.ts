import { z } from 'zod';

const envelope = { did: z.string(), time_us: z.number() };

const eventSchema = z.discriminatedUnion('kind', [
  z.object({
    ...envelope,
    kind: z.literal('commit'),
    commit: z.object({
      operation: z.enum(['create', 'update', 'delete']),
      collection: z.string(),
      rkey: z.string(),
      cid: z.string().optional(),
      record: z.unknown().optional(),
    }),
  }),
  z.object({ ...envelope, kind: z.literal('identity') }),
  z.object({
    ...envelope,
    kind: z.literal('account'),
    account: z.object({ active: z.boolean(), status: z.string().nullish() }),
  }),
]);

export type JetstreamEvent = z.infer<typeof eventSchema>;

/** Null for a frame that is not an event we know. */
export function parseEvent(frame: string): JetstreamEvent | null {
  try {
    return eventSchema.safeParse(JSON.parse(frame)).data ?? null;
  } catch {
    return null;
  }
}
