import { Several, Unclear } from '../errors.ts';
import type { ToolCommand, TurnRequest } from '../turn.ts';
import type { Focus } from './focus.ts';
import type { Command, Order } from './orders.ts';
import { parseOrder } from './parse-order.ts';
import { Resolver, type ResolverDeps } from './resolver.ts';
import { looksLikeId } from './words.ts';

interface Understood {
  command?: Command;
  /** It can mean nothing else, so no model need be asked. */
  isExact: boolean;
}

const LONGEST_PLAIN_QUERY = 4;

/** The order that a message gives, or that it finishes by answering "Which one?". */
export async function understand(
  request: TurnRequest,
  deps: ResolverDeps,
  focus: Focus,
): Promise<Understood> {
  const resolver = new Resolver(deps, request, focus);
  const itIsWatch = !request.subject && focus.watches?.length === 1 && focus.posts?.length !== 1;
  const command = parseOrder(request.message, {
    names: deps.classifier.names,
    calendar: resolver.calendar,
    itIsWatch,
  });
  if (command && 'word' in command) return { command, isExact: true };
  if (!command) {
    const chosen = focus.pending && (await resolver.choose(request.message));
    return chosen && focus.pending
      ? { command: withChoice(focus.pending, chosen), isExact: true }
      : { isExact: false };
  }

  const { id } = command.args;
  // "Show Alpinist" is a question.
  if (command.tool === 'showPost' && id !== 'this' && !(await resolver.isId(`${id}`)))
    return { isExact: false };
  const found = await findsAll(command, resolver, deps);
  const order = !found && command.otherwise ? command.otherwise : command;
  return {
    command: order,
    isExact:
      !command.isStatement && (found || (order !== command && (await findsAll(order, resolver, deps)))),
  };
}

/** "Remove duplicates" and "search for the blue one from last Tuesday" parse too, but a model understands them better. */
async function findsAll(
  { tool, args }: Order,
  resolver: Resolver,
  { collection }: ResolverDeps,
): Promise<boolean> {
  const texts = (...values: unknown[]): string[] =>
    values.flat().filter((value) => typeof value === 'string');
  const [query] = texts(args.query);
  if (query)
    return (
      query.split(' ').length <= LONGEST_PLAIN_QUERY &&
      (await collection.search(query, { offset: 0, limit: 1 })).total > 0
    );
  if (typeof args.author === 'string') return /[.:]|^(?:this|them$|held$|\d+$|3[a-z])/.test(args.author);
  if (args.release) return !texts(args.release).some((words) => words.includes(' '));
  if (tool === 'removePost' && /^(?:held|them|[\d,]+)$/.test(`${args.ids}`)) return true;
  if (args.kind === 'follow-on' && !args.references_post_id) return false;

  const areWatches = tool === 'mergeWatches' || tool === 'watchHistory';
  const posts = texts(
    areWatches ? [] : [args.ids, args.id].flat(),
    args.posts,
    (args.cover as { post: string } | undefined)?.post,
  );
  const watches = texts(
    areWatches ? [args.ids, args.id].flat() : [],
    args.watch,
    args.from,
    args.to,
    args.also,
    args.references_post_id,
  );
  try {
    const [first] = await Promise.all(
      posts.map((words) =>
        resolver.posts(words).catch((error) => (looksLikeId(words) ? [] : Promise.reject(error))),
      ),
    );
    const did = first?.length === 1 ? first[0]?.author.did : undefined;
    await Promise.all(
      watches.filter((words) => !looksLikeId(words)).map((words) => resolver.watches(words, { did })),
    );
    return true;
  } catch (error) {
    // Any other refusal is the tool's to give.
    return !(error instanceof Unclear) || error instanceof Several;
  }
}

function withChoice({ command, reference }: NonNullable<Focus['pending']>, id: string): ToolCommand {
  let isFirst = true;
  const args = JSON.parse(JSON.stringify(command.args), (field, value) => {
    if (value !== reference || !(isFirst || field === 'keep')) return value;
    isFirst = false;
    return id;
  });
  return { tool: command.tool, args };
}
