import { type Watch, type WatchName, watchName } from '../../lib/collection/watch.ts';

const wordsOf = (text: string): string[] =>
  text
    .normalize('NFKD')
    .toLowerCase()
    .replace(/\p{M}/gu, '')
    .match(/[\p{L}\p{N}]+/gu) ?? [];

const squashed = (text: string | null): string => wordsOf(text ?? '').join('');

/**
 * Those that hold every typed word, whatever its case, accents or punctuation. A name typed in full comes first, then
 * those with words that start so. Otherwise the order stays.
 */
export function matching<Item extends { name: string; aliases?: string }>(
  items: Item[],
  query: string,
): Item[] {
  const typed = wordsOf(query);
  const ranks: Item[][] = [[], [], []];
  for (const item of items) {
    const words = wordsOf(`${item.name} ${item.aliases ?? ''}`);
    const startsWords = typed.every((start) => words.some((word) => word.startsWith(start)));
    const rank = squashed(item.name) === typed.join('') ? 0 : startsWords ? 1 : 2;
    if (typed.every((part) => words.join('').includes(part))) ranks[rank]?.push(item);
  }
  return ranks.flat();
}

/** The watch that has this name already. Its brand may be written at more length: "Nomos Glashütte" for "Nomos". */
export function namesake(watches: Watch[], name: WatchName): Watch | undefined {
  const [brand, model] = [squashed(name.brand), squashed(name.model)];
  if (!brand) return undefined;
  return (
    watches.find((watch) => squashed(watchName(watch)) === brand + model) ??
    watches.find(
      (watch) => model && squashed(watch.model) === model && squashed(watch.brand).startsWith(brand),
    )
  );
}
