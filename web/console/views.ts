import { decode } from '../../lib/collection/paths.ts';

/** What the console shows. `id` is a post's, a watch's or an author's handle. */
export interface View {
  name: 'overview' | 'photos' | 'doubtful' | 'watch' | 'post' | 'held' | 'inbox';
  id?: string;
}

const PATH = /^\/console(?:\/(photos|held|inbox)|\/(photos|doubtful|watch|post)\/([\w.~:%@-]+))?\/?$/;

/** Null for a path that is not the console's. */
export function viewAt(path: string): View | null {
  const match = PATH.exec(path);
  if (!match) return null;
  const [, bare, name = bare ?? 'overview', id] = match;
  return { name: name as View['name'], id: id && decode(id) };
}

export function pathOf({ name, id }: View): string {
  if (name === 'overview') return '/console';
  return `/console/${name}${id ? `/${encodeURIComponent(id)}` : ''}`;
}
