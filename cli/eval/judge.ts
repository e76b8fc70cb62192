import { DETAILS } from '../../agent/replies/wording.ts';
import type { Collection } from '../../lib/collection/collection.ts';
import { watchIdOf } from '../../lib/collection/post.ts';
import { watchName } from '../../lib/collection/watch.ts';
import type { Task } from './tasks.ts';

const ALL = { offset: 0, limit: 1000 };

/** All that an operator can decide, by keys such as "POST shows" and "WATCH status". What is not there is ''. */
export type State = Map<string, string>;

export async function stateOf(collection: Collection): Promise<State> {
  const state: State = new Map([['house_rules', (await collection.note('house_rules')) ?? '']]);
  function add(id: string, fields: Record<string, unknown>): void {
    for (const [field, value] of Object.entries(fields)) state.set(`${id} ${field}`, `${value ?? ''}`);
  }
  for (const post of (await collection.page({}, ALL)).items) {
    const members = post.meta?.kind === 'family' ? post.watchIds.toSorted().join(' ') : '';
    add(post.id, { shows: watchIdOf(post) ?? post.meta?.kind, members, hero: post.hero + 1 });
  }
  for (const watch of (await collection.watches(ALL)).items) {
    const { id, status, statusAt, cover } = watch;
    add(id, { name: watchName(watch), status, statusAt, privateNotes: await collection.privateNotes(id) });
    add(id, Object.fromEntries(DETAILS.map((field) => [field, watch[field]])));
    // Which image of a post stands for the watch follows the post's hero.
    add(id, { cover: cover.postId });
  }
  return state;
}

/** Why a task failed. None means that it passed. */
export function faultsOf(
  { facts = [], wrong, state = {} }: Task,
  reply: string,
  before: State,
  after: State,
): string[] {
  // An address holds ids, whose digits are no facts.
  const words = reply.replace(/https?:[^\s)"]+|\\/g, '');
  const unmet = Object.entries(state).filter(([key, wanted]) => {
    const value = after.get(key) ?? '';
    return typeof wanted === 'string' ? value !== wanted : !wanted.test(value);
  });
  // A post or a watch that came or went shows in a "shows".
  const unasked = [...before].filter(
    ([key, value]) => !(key in state) && (after.get(key) ?? (key.endsWith('shows') ? '' : value)) !== value,
  );
  return [
    ...facts.filter((fact) => !fact.test(words)).map((fact) => `The reply lacks ${fact}.`),
    ...(wrong?.test(words) ? [`The reply has ${wrong}.`] : []),
    ...unmet.map(([key, wanted]) => `${key} is "${after.get(key) ?? ''}", not ${wanted || 'gone'}.`),
    ...unasked.map(([key, value]) => `Unasked, ${key} went from "${value}" to "${after.get(key) ?? ''}".`),
  ];
}
