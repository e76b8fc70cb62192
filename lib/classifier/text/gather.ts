/** `flatMap` for at most one result an item. It runs on every token, where `flatMap` is many times slower. */
export function gather<Item, Result>(
  items: Item[],
  pick: (item: Item, place: number) => Result | undefined,
): Result[] {
  return items.map(pick).filter((result) => result !== undefined);
}
