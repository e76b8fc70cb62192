interface Timed {
  id: string;
  at: number;
}

/** Lists by key, each kept oldest first. */
export class TimedLists<Item extends Timed> {
  readonly #lists = new Map<string, Item[]>();

  get isEmpty(): boolean {
    return this.#lists.size === 0;
  }

  get(key: string): Item[] | undefined {
    return this.#lists.get(key);
  }

  /** Up to `limit` of a key's items that are no later than a post and are not that post, newest first. */
  latest(key: string, { id: exceptId, at }: Timed, limit: number): Item[] {
    const list = this.#lists.get(key) ?? [];
    const found: Item[] = [];
    for (let place = countUpTo(list, at) - 1; place >= 0 && found.length < limit; place--) {
      const item = list[place] as Item;
      if (item.id !== exceptId) found.push(item);
    }
    return found;
  }

  /** Gives the list that now holds the item. */
  add(key: string, item: Item): Item[] {
    const list = this.#lists.get(key) ?? [];
    if (list.length === 0) this.#lists.set(key, list);
    const place = countUpTo(list, item.at);
    if (place === list.length) list.push(item);
    else list.splice(place, 0, item);
    return list;
  }

  remove(key: string, item: Item): void {
    const list = this.#lists.get(key) ?? [];
    list.splice(list.lastIndexOf(item, countUpTo(list, item.at) - 1), 1);
  }
}

function countUpTo(list: Timed[], at: number): number {
  if ((list.at(-1)?.at ?? at) <= at) return list.length;
  let [low, high] = [0, list.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((list[middle]?.at ?? 0) <= at) low = middle + 1;
    else high = middle;
  }
  return low;
}
