import { type Order, type Rule, unlessAsked } from './orders.ts';
import { wordSet } from './words.ts';

const AROUND_TAGS = wordSet(
  'and also now hashtag hashtags tag tags with all its their posts tagged to from the gallery collection',
);

/** The rest of the message must be hashtags. After the word "hashtag" one needs no `#`, but "tag" may be a Heuer. */
function change(text: string, remove: true | undefined, needsSign: boolean): Order | false {
  const hashtags = text
    .split(/[\s,;"“”]+/)
    .map((word) => word.replace(/[.!?]$/, ''))
    .filter((word) => word && !AROUND_TAGS.has(word.toLowerCase()));
  const areTags = hashtags.every((word) => /^[#＃]\d*\D/.test(word)) || (!needsSign && !/\s/.test(text));
  return hashtags.length > 0 && areTags && { tool: 'setHashtags', args: { hashtags, remove } };
}

/** They are read with the dictations, since a hashtag that closes any other order is a sign-off. */
export const HASHTAG_ORDERS: Rule[] = (
  [
    ['collect|add|follow|watch|track|start_collecting|start_following|start_watching', undefined],
    ['stop_collecting|stop_following|stop_watching|do_not_collect|unfollow|take_out|remove|drop', true],
  ] as const
).flatMap(([verb, remove]): Rule[] => [
  [`${verb} also? hashtag|hashtags {text}`, unlessAsked((s) => change(s.list(), remove, false))],
  [`${verb} {text}`, unlessAsked((s) => change(s.list(), remove, true))],
]);

const ROUND_UP = 'round_up|roundup|recap|digest';
const SHOW = 'show_me|show|give_me|get|the';
const WEEKS: [words: string, week: string][] = [
  ['this_week', 'this'],
  ['last_week|previous_week', 'last'],
];

const roundUps = (verb: string, tool: string, usual: string): Rule[] => [
  [`${verb} weekly? ${ROUND_UP} post|to_bluesky|on_bluesky?`, () => ({ tool, args: { week: usual } })],
  ...WEEKS.flatMap(([words, week]): Rule[] => [
    [`${verb} ${words} 's ${ROUND_UP}`, () => ({ tool, args: { week } })],
    [`${verb} weekly? ${ROUND_UP} for|of? ${words}`, () => ({ tool, args: { week } })],
  ]),
  [
    `${verb} weekly? ${ROUND_UP} for|of? {value}`,
    (s) => /^\d{4}-W\d\d$/i.test(s.value()) && { tool, args: { week: s.value() } },
  ],
];

export const COMMUNITY_ORDERS: Rule[] = [
  ...[
    'list|show? hashtags',
    'which|what hashtags|tags are collected|you_collecting|we_collecting|you_following|we_following',
    'which|what hashtags|tags do you|we collect|follow',
  ].map((pattern): Rule => [pattern, () => ({ tool: 'setHashtags', args: { hashtags: [] } })]),
  ...roundUps(`${SHOW}?`, 'getStats', 'latest'),
  ...roundUps('draft|post|publish', 'postRoundUp', 'last').map(
    ([pattern, build]): Rule => [pattern, unlessAsked(build)],
  ),
];
