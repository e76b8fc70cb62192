const MAX_KEPT = 20_000;

/** Remembers a function of a word. Starting afresh when full costs less at each call than a true LRU does. */
export function memoByWord<Result extends object | string | boolean | null>(
  compute: (word: string) => Result,
): (word: string) => Result {
  const kept = new Map<string, Result>();
  return (word) => {
    const known = kept.get(word);
    if (known !== undefined) return known;
    if (kept.size >= MAX_KEPT) kept.clear();
    const result = compute(word);
    kept.set(word, result);
    return result;
  };
}

/** Remembers only the last call, which is enough since posts are read one at a time. */
export function memoOfLast<Key extends object, Result>(compute: (key: Key) => Result): (key: Key) => Result {
  let last: { key: Key; result: Result } | undefined;
  return (key) => {
    if (last?.key !== key) last = { key, result: compute(key) };
    return last.result;
  };
}

/** `flatMap` for at most one result an item. It runs on every token, where `flatMap` is many times slower. */
export function filterMap<Item, Result>(
  items: Item[],
  pick: (item: Item, place: number) => Result | undefined,
): Result[] {
  return items.map(pick).filter((result) => result !== undefined);
}
