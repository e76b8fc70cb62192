import { closest, distance } from 'fastest-levenshtein';

/** The known name that `typed` is a slip of, or alone begins with its words. Case and separators cost nothing. */
export function suggest(typed: string, known: readonly string[]): string | undefined {
  const folded = known.map(fold);
  const nearest = closest(fold(typed), folded);
  if (nearest === undefined) return undefined;
  const slips = nearest.length < 4 ? 1 : 2;
  if (distance(fold(typed), nearest) <= slips) return known[folded.indexOf(nearest)];
  const longer = known.filter((name) => name.startsWith(`${typed.toUpperCase()}_`));
  return longer.length === 1 ? longer[0] : undefined;
}

function fold(name: string): string {
  return name.toLowerCase().replace(/[-_\s]/g, '');
}
