import { Command, InvalidArgumentError } from 'commander';
import { UserError } from '../../lib/base/errors.ts';
import { inTimeOrder, labelledPostSchema, readPostFile } from '../../lib/classifier/post-file.ts';
import { CATALOGUE, SURE_FROM } from '../../lib/classifier/prediction.ts';
import { type Case, isWhollyRight, type Score, type Share, score } from '../../lib/classifier/score.ts';
import { inShort, KINDS } from '../../lib/collection/classification.ts';
import { fallbackWarner, openTimeline } from '../classifier/open.ts';
import { openSettings } from '../deps.ts';
import { type AgentEvalOptions, evaluateAgent } from '../eval/agent.ts';
import { progressLine, report } from '../output.ts';

const COLUMN = 14;

function accuracy(result: Score): string[] {
  const shares: [string, Share][] = [
    ['Kind', result.kind],
    ['Brand', result.brand],
    ['Model, loosely', result.model],
    ['Follow-on linked', result.link],
    ['Watch invented', result.invented],
    ['False follow-on', result.merged],
    ['Wholly right', result.whole],
    [`Confidence ${SURE_FROM} or more`, { right: result.sure.of, of: result.posts }],
    ['  and wholly right', result.sure],
  ];
  return shares.map(([name, { right, of }]) => {
    const percent = of === 0 ? 'n/a' : `${((100 * right) / of).toFixed(1)}%`;
    return `${name.padEnd(24)}${percent.padStart(6)}  ${right}/${of}`;
  });
}

function confusion(result: Score): string[] {
  const row = (head: string, cells: readonly (string | number)[]): string =>
    head.padEnd(COLUMN) + cells.map((cell) => String(cell).padStart(COLUMN)).join('');
  return [
    row('Label\\verdict', KINDS),
    ...KINDS.map((label) => row(label, Object.values(result.confusion[label]))),
  ];
}

function cost({ tokensPerPost: tokens, fallbacks }: Score): string[] {
  return [
    `Tokens per post: ${tokens ? `${tokens.inputTokens} in, ${tokens.outputTokens} out` : 'the model reports none'}`,
    ...(fallbacks > 0 ? [`Posts on which the model failed and the catalogue was scored: ${fallbacks}`] : []),
  ];
}

function taskCount(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Give a whole number, from 1.');
  return Number(text);
}

export const command: Command = new Command('eval')
  .description('measure the configured classifier on labelled posts, or the brain on tasks')
  .argument('[file]', 'JSON Lines as for `classify`, each with its kind, brand, model and references_post_id')
  .option('--agent', "give the brain an operator's tasks, on a scratch copy of the sample")
  .option('--limit <n>', 'with --agent, only the first tasks', taskCount)
  .option('--misses', 'also list the posts that were not wholly right, or why each task failed')
  .option('--json', 'print the result as JSON')
  .action(async (file: string | undefined, options: AgentEvalOptions & { agent?: boolean }) => {
    if (options.agent && !file) return evaluateAgent(options);
    if (options.agent || !file || options.limit)
      return command.error('error: give a file of labelled posts, or else --agent', { exitCode: 2 });
    const { settings, logger } = openSettings();
    const timeline = openTimeline(settings);
    const warn = fallbackWarner(logger);
    const posts = await readPostFile(file, labelledPostSchema);
    if (posts.length === 0) throw new UserError(`${file} holds no posts.`);
    const cases: (Case & { label: (typeof posts)[number] })[] = [];
    // A local model can take many seconds a post.
    const progress = timeline.name === CATALOGUE ? undefined : progressLine();
    for (const { createdAt: _, ...post } of inTimeOrder(posts, logger)) {
      // JSON.stringify takes no bigint.
      const label = { ...post, id: typeof post.id === 'bigint' ? String(post.id) : post.id };
      progress?.show(`Judged ${cases.length} of ${posts.length} posts.`);
      const { id, author, text, alt } = label;
      const verdict = await timeline.classify({ id: String(id), author, text, alt });
      warn(verdict);
      cases.push({ label, verdict });
    }
    progress?.end();

    const result = score(cases);
    const misses = options.misses ? cases.filter((each) => !isWhollyRight(each)) : undefined;
    const missLines = (misses ?? []).flatMap(({ label, verdict }) => [
      '',
      `${label.id}: ${label.text.replace(/\s+/g, ' ')}`,
      `  labelled ${inShort(label)}`,
      `  judged   ${inShort(verdict)}, ${verdict.confidence}. ${verdict.reason}`,
    ]);
    const title = `Classifier: ${timeline.name}. Posts: ${result.posts}.`;
    const lines = [
      title,
      '',
      ...accuracy(result),
      '',
      ...confusion(result),
      '',
      ...cost(result),
      ...missLines,
    ];
    report({ json: { classifier: timeline.name, ...result, misses }, lines }, options.json);
  });
