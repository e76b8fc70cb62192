import type { ToolCommand } from '../turn.ts';
import type { Slots } from './slots.ts';

/** These are no tools, so no model can say them. */
type CodeWord =
  { word: 'help' } | { word: 'approvals' } | { word: 'approve' | 'deny'; id?: string; reason?: string };

export interface Order extends ToolCommand {
  /** Runs in its place when it names a watch that the collection does not have. */
  otherwise?: ToolCommand;
  /** It was told as a fact, which a model may understand better. */
  isStatement?: true;
}

export type Command = Order | CodeWord;

export type Rule = [pattern: string, build: (slots: Slots) => Command | false | undefined];

/** For a change that a question mark takes back: "dismiss all?" */
export const unlessAsked =
  (build: Rule[1]): Rule[1] =>
  (s) =>
    !s.isQuestion() && build(s);

const call = (tool: string, args: ToolCommand['args'] = {}): Order => ({ tool, args });
const update = (s: Slots, args: ToolCommand['args']): Order =>
  call('updateWatch', { watch: s.ref('watch'), ...args });
const override = (s: Slots, kind: string, args = {}): Order =>
  call('setOverride', { ids: s.refs('posts'), kind, ...args });
const followOn = (s: Slots): Order => override(s, 'follow-on', { references_post_id: s.ref('first') });
const move = (s: Slots, args: ToolCommand['args']): Order =>
  call('movePosts', { posts: s.refs('posts'), ...args });
const hero = (s: Slots): Order => call('setHero', { id: s.ref('post'), image: s.number('image') });
const merge = (s: Slots, keepsOther = false): Order =>
  call('mergeWatches', {
    ids: [s.ref('watch'), s.refAfter('other', 'watch')],
    keep: keepsOther ? s.refAfter('other', 'watch') : undefined,
  });

const pair = (s: Slots): Order => call('mergeWatches', { ids: [s.ref('watch'), s.ref('watch')] });

const missed = (): Order => call('getMissed');
const inbox = (): Order => call('readInbox');

const MEANWHILE =
  'while_i_was_away|while_i_was_gone|while_i_was_out|since_last_time|since_i_last_asked|since_i_was_last_here';
const REQUESTS = 'requests|reports|suggestions';
const MARK = 'mark|set|tag|label|file|classify|reclassify|re_classify';
const SHOW = 'show_me|show|list|list_me|get|get_me|the?';
export const STATUS = `${SHOW} status`;
const OF = 'for|on|of|from';
const PICTURE = 'image|picture|photo|pic';
const USE = 'use|set|make|choose|pick';
const REMOVE = 'remove|delete|hide';
const CLEAR = 'clear|remove|delete|reset';
const RULES = 'house_rules|houserules';
const IS = 'is|was|are|were';
const REALLY = 'actually|really|in_fact';
const FOLLOW_ON = 'follow_on|followon|follow_up|followup';
const DENIAL = 'not {wrong}';

const KINDS = Object.entries({ event: 'event|meetup|meet_up', family: 'family|group|sotc', other: 'other' });
const STATUSES = Object.entries({
  sold: 'sold|gone|traded',
  owned: 'owned|mine|mine_again|unsold',
  borrowed: 'borrowed|loan|loaner|on_loan',
});
const DETAILS = Object.entries({
  privateNotes: 'private_notes|private_note',
  notes: 'notes|note|public_notes|public_note',
  nickname: 'nickname',
  reference: 'reference_number|reference|ref_number|ref',
  year: 'year',
  strap: 'strap|bracelet',
  brand: 'brand',
  model: 'model',
  name: 'real_name|name',
});

const PRICE_SOURCES = Object.entries({
  product_url: "product_url|product_page|product_link|price_url|maker_'s_page|makers_page|shop_link|shop_url",
  search_query: 'search_query|ebay_search|ebay_query',
  reddit_query: 'reddit_query|reddit_search',
});

/** These end in the operator's own text, which keeps its lines and punctuation. */
export const DICTATIONS: Rule[] = [
  [
    'add_rule|add_a_rule|new_rule|house_rule|add_house_rule|add_a_house_rule|new_house_rule|add_the_rule : {text}',
    (s) => call('editMemory', { text: s.text() }),
  ],
  [`set ${RULES} to? {text}`, (s) => call('editMemory', { text: s.text(), mode: 'replace' })],
  ['post to|on bluesky : {text}', (s) => call('postToBluesky', { text: s.text() })],
  ...DETAILS.slice(0, 2).flatMap(([field, words]): Rule[] => {
    const set = (s: Slots): Order => update(s, { [field]: s.note() });
    const append = (s: Slots): Order => update(s, { [field]: s.note(), append: true });
    return [
      [`set|change|update ${words} ${OF} {watch} to|: {text}`, set],
      [`set|change|update {watch} 's? ${words} to|: {text}`, set],
      [`add|make|leave? ${words} to|on|for|about {watch} ,|saying|that {text}`, append],
    ];
  }),
];

/** The first that matches wins. */
export const ORDERS: Rule[] = [
  ['help|commands|what_can_you_do|what_can_i_say|what_can_i_ask', () => ({ word: 'help' })],
  ['undo that|it|this|last|my_last|last_change|my_last_change?', () => call('undo')],
  ['yes? approve|approved it|that|this?', () => ({ word: 'approve' })],
  ['undo change|entry? {id}', (s) => call('undo', { entry: s.uuid('id') })],
  [`${SHOW} waiting|pending? approvals`, () => ({ word: 'approvals' })],
  ['what waits|is_waiting for_approval', () => ({ word: 'approvals' })],
  ['approve request? {id}', (s) => ({ word: 'approve', id: s.uuid('id') })],
  ['deny request? {id}', (s) => ({ word: 'deny', id: s.uuid('id') })],
  ['deny request? {id} , {reason}', (s) => ({ word: 'deny', id: s.uuid('id'), reason: s.value('reason') })],
  ['no? deny|denied', () => ({ word: 'deny' })],
  ['no? deny|denied {reason}', (s) => ({ word: 'deny', reason: s.value('reason') })],

  [`${SHOW} ${RULES}`, () => call('readMemory')],
  [`clear ${RULES}`, () => call('editMemory', { text: '', mode: 'replace' })],
  [`${SHOW} stats|statistics`, () => call('getStats')],
  [`${SHOW} review queue?`, () => call('reviewQueue')],
  [STATUS, () => call('getStatus')],
  [`${SHOW} audit log?`, () => call('auditLog')],
  [
    'what did|have|has you|bot hear|heard|overhear|overheard on_bluesky? lately|recently?',
    () => call('listOverheard'),
  ],
  ['what was heard|overheard on_bluesky?', () => call('listOverheard')],
  [`${SHOW} overheard|what_you_heard events|posts?`, () => call('listOverheard')],
  [`what did|have i miss|missed ${MEANWHILE}?`, missed],
  [`did|have? i? miss|missed anything ${MEANWHILE}?`, missed],
  [`${SHOW} what i have? missed ${MEANWHILE}?`, missed],
  [`what is|has? new|happened|been_happening ${MEANWHILE}?`, missed],
  ['anything new|i_missed|i_should_know|waiting|waiting_for_me', missed],
  [
    'catch_me_up|catch_up|fill_me_in|bring_me_up_to_date|bring_me_up_to_speed|what_needs_my_attention',
    missed,
  ],
  [`open|check|read|what_is_in|anything_in|${SHOW} my? inbox`, inbox],
  [
    `are_there|do_we_have|do_i_have|${SHOW} any? new|open|pending? ${REQUESTS} from_authors|from_members|from_anyone|waiting?`,
    inbox,
  ],
  ...['accept', 'dismiss|reject|decline'].flatMap((verb): Rule[] => {
    const answer = (ids: number[] | 'all'): Order =>
      call('answerRequests', { ids, accept: verb === 'accept' });
    return [
      [`${verb} all|everything ${REQUESTS}?`, unlessAsked(() => answer('all'))],
      [`${verb} request|suggestion|${REQUESTS}? {numbers}`, unlessAsked((s) => answer(s.numbers('numbers')))],
    ];
  }),
  ['list|list_all watches', () => call('findWatches')],
  [`${SHOW} history ${OF}? {watch}`, (s) => call('watchHistory', { id: s.ref('watch') })],
  ['show me? {post}', (s) => s.isOneWord('post') && call('showPost', { id: s.ref('post') })],
  ['search for? a|an|the? {query}', (s) => call('findPosts', { query: s.value('query') })],
  ['check_now|check_for_new_posts now?', () => call('checkNow')],
  ['import my? history|old_posts|older_posts|past_posts', () => call('importHistory')],
  [
    'import history|old_posts|older_posts of {author}',
    (s) => call('importHistory', { handle: s.ref('author') }),
  ],
  ['how is import going', () => call('getStatus')],
  ['import progress|status', () => call('getStatus')],
  ['backfill', () => call('importHistory')],
  ['stop|cancel import', () => call('importHistory', { stop: true })],
  ['rebuild canonical|canonical_list?', () => call('rebuildCanonical')],
  ['reclassify|re_classify all|everything posts?', () => call('reclassifyAll')],
  [
    'reclassify|re_classify all|everything posts? including model verdicts',
    () => call('reclassifyAll', { replaceModelVerdicts: true }),
  ],

  [
    `${CLEAR} override|overrides|correction|corrections ${OF}? {posts}`,
    (s) => call('clearOverride', { ids: s.refs('posts') }),
  ],
  [`${USE} ${PICTURE} {image} as? hero ${PICTURE}? ${OF}? {post}`, hero],
  [`${USE} ${PICTURE} {image} ${OF}? {post} as? hero ${PICTURE}?`, hero],
  [`${CLEAR} hero ${PICTURE}? ${OF}? {post}`, (s) => call('setHero', { id: s.ref('post') })],
  ...[`${PICTURE} {image} ${OF}|in {post}`, `{image} ${PICTURE} ${OF}|in {post}`, '{post}'].flatMap(
    (picture): Rule[] => [
      [`${USE} ${picture} as? it_is? cover ${PICTURE}?`, cover],
      [`${USE} ${picture} as? cover ${PICTURE}? ${OF} {watch}`, cover],
      [`set|change cover ${PICTURE}? ${OF} {watch} to ${picture}`, cover],
    ],
  ),

  ...PRICE_SOURCES.flatMap(([field, words]): Rule[] => {
    const set = unlessAsked((s) => {
      const value = s.has('value') ? s.value().replace(/^<|>$/g, '') : '';
      return call('setPriceSource', { watch: s.ref('watch'), field, value });
    });
    return [
      [`set|change|update ${words} ${OF} {watch} to|as|: {value}`, set],
      [`set|change|update {watch} 's? ${words} to|as|: {value}`, set],
      [`set|change|update ${words} ${OF} {watch} to`, (s) => /^["“”']{2}$/.test(s.list()) && set(s)],
      [`${CLEAR} ${words} ${OF} {watch}`, set],
      [`${CLEAR} {watch} 's ${words}`, set],
    ];
  }),

  ['rename|re_name {watch} to|as {name}', (s) => update(s, s.newName())],
  ['nickname {watch} as|: {value}', (s) => update(s, { nickname: s.value() })],
  ['i? call|nickname {quotation}', (s) => call('updateWatch', s.nicknamed('quotation'))],
  ['give {watch} nickname {value}', (s) => update(s, { nickname: s.value() })],
  ...DETAILS.flatMap(([field, words]): Rule[] => [
    [`set|change|update|correct ${words} ${OF} {watch} to|as|: {value}`, (s) => update(s, s.detail(field))],
    [`set|change|update|correct {watch} 's? ${words} to|as|: {value}`, (s) => update(s, s.detail(field))],
    [`${CLEAR} ${words} ${OF} {watch}`, (s) => update(s, { [field]: field === 'year' ? 0 : '' })],
    [`${CLEAR} {watch} 's ${words}`, (s) => update(s, { [field]: field === 'year' ? 0 : '' })],
  ]),
  ...STATUSES.flatMap(([status, words]): Rule[] => [
    [`${MARK} {watch} as|to? ${words}`, (s) => update(s, { status })],
    [`${MARK} {watch} as|to? ${words} as_of? {how}`, (s) => update(s, s.status(status, s.words('how')))],
    [`set|change status ${OF} {watch} to ${words}`, (s) => update(s, { status })],
  ]),

  [`${MARK} {posts} as|to? ${FOLLOW_ON} post? of|to|for|from? {first}`, followOn],
  [`${MARK} {posts} as|to? ${FOLLOW_ON} post?`, (s) => override(s, 'follow-on')],
  ...KINDS.map(
    ([kind, words]): Rule => [
      `${MARK} {posts} as|to? ${words} post|shot|photo|picture?`,
      (s) => override(s, kind),
    ],
  ),
  [`${MARK} {posts} as|to? unique_watch|uniquewatch|unique|new_watch`, (s) => override(s, 'unique-watch')],
  [
    `${MARK} {posts} as|to? unique_watch|uniquewatch|unique|new_watch {name}`,
    (s) => override(s, 'unique-watch', s.name()),
  ],
  [`${MARK} {posts} as {name}`, shows],
  ['reclassify|re_classify {posts}', (s) => call('classifyWatch', { ids: s.refs('posts'), again: true })],

  // An id says nothing of which name is the right one, so there the older watch keeps its own.
  ['merge {watch} into {other}', (s) => merge(s, !s.isPost('other'))],
  ['merge|combine {watch} with {other}', merge],
  ['merge|combine {watch} and {other} together|into_one?', merge],
  ['merge|combine my? two|both|2 my? {watch}', pair],
  ['move {posts} to|into new watch called|named? {name}', (s) => move(s, s.name())],
  ['move|link|assign|attach {posts} to|into|under|onto {watch}', (s) => move(s, { to: s.ref('watch') })],
  [
    'split {watch} at|from {posts} as|into new_watch? called|named? {name}',
    (s) => move(s, { mode: 'split', from: s.ref('watch'), ...s.name() }),
  ],
  ['split {watch} at {posts}', (s) => move(s, { mode: 'split', from: s.ref('watch') })],
  [
    'add {posts} to {watch}',
    (s) => s.isPost('posts') && !s.isPost('watch') && move(s, { to: s.ref('watch') }),
  ],
  ['add|tag {members} to|in {posts}', (s) => family(s, 'family')],
  [
    `${REMOVE}|take {members} from|out_of {posts}`,
    (s) => s.isFamilyShot('posts') && !s.isPost('members') && family(s, 'leave-family'),
  ],
  [`${REMOVE} {posts} from_the_gallery|from_the_site?`, (s) => call('removePost', { ids: s.refs('posts') })],
  ['get rid of {posts}', (s) => s.isPost('posts') && call('removePost', { ids: s.refs('posts') })],
  ['change|correct|switch {posts} to {name}', (s) => s.isPost('posts') && shows(s)],
  ['take {posts} down', (s) => call('removePost', { ids: s.refs('posts') })],
  ['take down {posts}', (s) => call('removePost', { ids: s.refs('posts') })],
];

/** Corrections that are told as facts. With a question mark they are questions. */
export const STATEMENTS: Rule[] = [
  [
    'i have? just|finally|recently? sold|traded|flipped|gave_away|parted_with|got_rid_of {sale}',
    (s) => sale(s, 'sold'),
  ],
  ['just|finally? sold|traded|flipped {sale}', (s) => s.isDefinite('sale') && sale(s, 'sold')],
  ['i only|just? borrowed {sale}', (s) => sale(s, 'borrowed')],
  ['{watch} went to a|my? friend|new_home|new_owner', (s) => update(s, { status: 'sold' })],
  ['{watch} is|has gone i? sold it {how}', (s) => update(s, s.status('sold', s.words('how')))],
  ['{watch} is|has gone i? sold it', (s) => update(s, { status: 'sold' })],
  ['i do not own|have {watch} anymore|any_more i? sold it', (s) => update(s, { status: 'sold' })],
  [
    `{watch} ${IS} not|never mine i|it_is|it_was only|just? borrowed|loan|loaner|on_loan it?`,
    (s) => update(s, { status: 'borrowed' }),
  ],
  ['i bought|got {watch} for {value}', paid],
  ['i no longer own|have {watch}', (s) => update(s, { status: 'sold' })],
  ['i bought|got {watch} back', (s) => update(s, { status: 'owned' })],
  ['i bought back {watch}', (s) => update(s, { status: 'owned' })],
  ['i still own {watch}', (s) => update(s, { status: 'owned' })],
  ...STATUSES.flatMap(([status, words]): Rule[] => {
    const opening = `{watch} ${IS}|has_been|got now|just|only|${REALLY}? ${words}`;
    return [
      [`${opening} now|watch|piece?`, (s) => update(s, { status })],
      [`${opening} it_is? not mine`, (s) => status !== 'owned' && update(s, { status })],
      // What has gone to the watchmaker is not sold.
      [`${opening.replace('|gone', '')} {how}`, (s) => update(s, s.status(status, s.words('how')))],
    ];
  }),
  ['i paid {value} for {watch}', paid],
  ['{watch} cost me? {value}', paid],

  ...DETAILS.flatMap(([field, words]): Rule[] => [
    [`the? ${words} ${OF} {watch} is ${REALLY}? {value}`, (s) => update(s, s.statedDetail(field))],
    [`{watch} 's ${words} is ${REALLY}? {value}`, (s) => update(s, s.statedDetail(field))],
  ]),
  ['{watch} is|has ref|reference number? {value}', (s) => update(s, s.statedDetail('reference'))],
  [
    '{watch} is_from|was_made_in|dates_from|is_a {value}',
    (s) => !s.isPost('watch') && update(s, s.statedDetail('year')),
  ],
  [
    '{watch} is now? on a|an|the? {value} now|today|these_days|again?',
    (s) => s.isStrap('value') && update(s, s.statedDetail('strap')),
  ],
  [
    'i have? put|swapped|switched|moved {watch} on|onto|to a|an|the? {value} now|today|these_days|again?',
    (s) => s.isStrap('value') && update(s, s.statedDetail('strap')),
  ],
  ['{watch} is nicknamed {value}', (s) => update(s, { nickname: s.value() })],
  [`{watch} is ${REALLY}? called|named {name}`, (s) => update(s, s.knownName())],

  [
    'the|my|both? two|2? {watch} are really|actually? same|duplicates watch|one?',
    (s) => !s.words('watch').some(({ text }) => text === 'and') && pair(s),
  ],
  ['{watch} and {other} are|is really|actually? same watch|one?', merge],
  [`{posts} ${IS} ${REALLY}? same watch|one? as {first}`, (s) => s.isPost('posts') && followOn(s)],
  [`{posts} ${IS} ${FOLLOW_ON} of|to {first}`, followOn],
  [`{watch} is ${REALLY}? same watch|one? as {other}`, merge],
  [`{watch} is ${REALLY}|just? duplicate of {other}`, (s) => merge(s, true)],
  ...KINDS.flatMap(([kind, words]): Rule[] => [
    [
      `{posts} ${IS} ${REALLY}? from? ${words} post|shot|photo|picture|shots?`,
      (s) => s.isPost('posts') && override(s, kind),
    ],
  ]),
  [`{members} ${IS} also? in {posts} too?`, (s) => s.isFamilyShot('posts') && family(s, 'family')],

  ['{day} i wore|was_wearing {name} not {wrong}', woreAnother],
  ['in {posts} i_am_wearing|i_was_wearing|i_wore|it_is {name}', shows],
  [
    'i_am_wearing|i_was_wearing|that_is|it_is|this_is {name} in {posts}',
    (s) => s.isPost('posts') && shows(s),
  ],
  ['{posts} belongs|belong to|with|under {name}', (s) => s.isPost('posts') && shows(s)],
  ['{posts} is_not|does_not_show watch|wrist_shot at_all?', (s) => s.isPost('posts') && override(s, 'other')],
  [
    '{posts} is|was|shows new|different watch , {name}',
    (s) => s.isPost('posts') && override(s, 'unique-watch', s.knownName()),
  ],
  ['{watch} should be called|named {name}', (s) => update(s, s.knownName())],
  ['{posts} should be {name}', (s) => s.isPost('posts') && shows(s)],
  [`{posts} ${IS} ${DENIAL} it_is|it_was|but|this_is|that_is ${REALLY}? {name}`, identify],
  [`{posts} ${IS}|shows ${REALLY}? {name} ${DENIAL}`, identify],
  [`{posts} ${IS} ${REALLY} {name}`, (s) => identify(s, true)],
  [`{posts} ${IS}|shows|show of? {name}`, identify],
];

function cover(s: Slots): Order {
  const image = s.has('image') ? s.number('image') : undefined;
  return call('updateWatch', {
    watch: s.has('watch') ? s.ref('watch') : undefined,
    cover: { post: s.ref('post'), image },
  });
}

function family(s: Slots, mode: string): Order {
  const [to, ...also] = s.refs('members');
  return move(s, { mode, to, also: also.length > 0 ? also : undefined });
}

function paid(s: Slots): Order | false {
  const isPrice = /^\D{0,4}\d(?:\S*|[\d.,]*k? \S+)$/i.test(s.value());
  return isPrice && update(s, { privateNotes: `Paid ${s.value()}`, append: true });
}

/** "Yesterday I wore the Tank, not the Speedy" corrects that day's post of the Speedy. */
function woreAnother(s: Slots): Order | false {
  return (
    s.isPeriod('day') &&
    call('movePosts', { posts: [`my post of ${s.ref('wrong')} ${s.ref('day')}`], to: s.ref('name') })
  );
}

function sale(s: Slots, status: string): Order {
  const [watch, how] = s.beforeCircumstances('sale');
  return call('updateWatch', { watch, ...s.status(status, how) });
}

/** Posts show one of their author's watches or else, unless "the" or "my" says that it is known, a new one. */
function shows(s: Slots): Order | false {
  const name = s.catalogueName();
  const isNew = s.words('name')[1]?.text === 'new';
  const otherwise = name && (isNew || !s.isDefinite('name')) ? override(s, 'unique-watch', name) : undefined;
  return isNew && otherwise && !s.isDefinite('name')
    ? otherwise
    : { ...move(s, { to: s.ref('name') }), otherwise };
}

/** "X is Y" says what a post shows, what a watch is called, or that two watches are one. */
function identify(s: Slots, isEmphatic = s.has('wrong')): Order | false {
  if (s.has('wrong')) s.ref('wrong');
  const isPost = s.isPost('posts');
  const watch = s.ref('posts');
  if (s.isDefinite('name')) {
    const other = s.ref('name');
    return isPost ? shows(s) : isEmphatic && call('mergeWatches', { ids: [watch, other], keep: other });
  }
  const name = s.catalogueName();
  if (!name) return isPost && s.isOnlyName('name') && shows(s);
  if (name.model) return isPost ? shows(s) : call('updateWatch', { watch, ...name });
  return isEmphatic && call('updateWatch', { watch, brand: name.brand });
}
