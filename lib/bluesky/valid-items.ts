import { z } from 'zod';

/** Keeps the items that parse. Records are written by any client, and one bad item must not sink the rest. */
export function validItems<Item extends z.ZodType>(item: Item): z.ZodType<z.output<Item>[]> {
  return z.array(z.unknown()).transform((items) =>
    items.flatMap((candidate) => {
      const parsed = item.safeParse(candidate);
      return parsed.success ? [parsed.data] : [];
    }),
  );
}
