import { clearOverride, setOverride } from '../tools/overrides.ts';
import type { Tool } from '../tools/tool.ts';
import { mergeWatches, movePosts, updateWatch } from '../tools/watch-changes.ts';

/** What an author can have done, or suggest, for their own posts and watches. */
export function correctionNamed(name: string): Tool | undefined {
  return [setOverride, clearOverride, updateWatch, movePosts, mergeWatches].find(
    (tool) => tool.name === name,
  );
}
