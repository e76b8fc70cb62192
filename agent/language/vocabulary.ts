/** What each word or phrase of a question or a description means. `_` joins the words of a phrase. */
const PHRASES = {
  what: 'what which which_of which_one_of whose name list show show_me give_me find find_me see display view link_to look_up pull_up',
  about:
    'tell_me_about tell_me_more_about details info information identify id history story timeline looking_at',
  count: 'how_many number_of count total_number_of',
  size: 'how_big how_large size_of',
  any: 'any anything something',
  times:
    'times how_often how_frequently how_many_times how_many_days number_of_times wear_count how_many_wears number_of_wears',
  howMuch: 'how_much',
  when: 'when what_date what_day which_day what_days which_days what_dates which_dates since_when how_long how_long_ago how_long_since how_long_has_it_been_since how_long_is_it_since how_many_days_since days_since',
  who: 'who anyone anybody someone somebody people collectors users authors accounts members owners poster posters collector author',
  else: 'else other same',

  most: 'most top favourite favorite favourites favorites fave faves fav go_to number_one #1 more_than_any_other more_than_any most_used daily_wearer daily_driver daily_watch everyday_watch biggest_collection largest_collection',
  rank: 'rank ranked ranking rankings leaderboard',
  least: 'least fewest bottom rarely hardly barely hardly_ever',
  more: 'more',
  less: 'less fewer',
  popular: 'popular common commonest',
  compare: 'compare compared_to compared_with vs versus or than against',
  first: 'first earlier sooner earliest very_first debut debuted start started',
  last: 'last latest newer newest most_recent most_recently',
  oldest: 'oldest older',
  longest: 'longest longer',
  neglected: `neglected ignored ignoring sitting sitting_in_the_box sat_in_the_box idle neglecting neglect unworn forgotten overdue gathering_dust collecting_dust without_a_wear without_wear without_being_worn
    without_wearing needs_wrist_time due_for_a_wear`,
  should: 'should',
  lately:
    'in_a_while for_a_while in_ages for_ages in_a_long_time for_a_long_time in_forever lately recently recent',
  atLeast: 'at_least',
  over: 'more_than over',
  under: 'less_than fewer_than under',
  once: 'once twice one_time',
  ever: 'ever all_time of_all_time overall in_total total altogether so_far to_date in_all yet',

  wear: 'wear wears wore worn wearing wrist_time on_the_wrist on_wrist wrist use have_on had_on reach_for reached_for love attention rock rocked rocking',
  posted:
    'posted posting make made share shared photographed appear appears appeared appearance show_up shows_up showed_up shown turn_up featured seen spotted',
  arrive: `buy bought purchase purchased purchases acquire acquired acquisition acquisitions arrive arrived arrival arrivals add added
    addition additions new pick_up picked_up pickup pickups join joined join_the_collection joined_the_collection come came come_in came_in`,
  get: 'get gets got gotten',
  have: 'have has had',
  own: 'own owns owned still current kept',
  now: 'now currently right_now at_the_moment these_days',
  sold: 'left_the_collection left_my_collection departed sold sell sale sales traded flipped gone past former get_rid_of got_rid_of let_go part_with parted_with no_longer_own no_longer_have used_to_own',
  borrowed: 'borrowed borrow loan loans loaned on_loan loaner loaners',
  not: 'not never no',

  watch: 'watch piece timepiece one wristwatch model',
  watches: 'watches pieces timepieces ones wristwatches models collection watch_box watchbox box',
  post: 'post photo picture pic shot wrist_shot wristshot image entry',
  posts: 'posts photos pictures pics shots images entries',
  brand: 'brand brands maker makers makes manufacturer manufacturers',
  family: 'family families group sotc state_of_the_collection',
  other: 'other_posts marked_other marked_as_other filed_as_other',
  'follow-on': 'follow_on follow_ons',
  event: 'event events meetup meetups meet_up meet_ups',

  reference: 'reference reference_number ref ref_number',
  year: 'year how_old',
  strap: 'strap bracelet',
  nickname: 'nickname',
  notes: 'note notes',
  privateNotes: 'private_note private_notes pay paid cost_me',
  price: `price prices priced cost costs cost_new price_new retail retails retail_for retails_for retail_price list_price
    makers_price maker_'s_price current_price sell_for sells_for go_for goes_for msrp rrp`,
  status: 'status',
  yearInReview: 'year_in_review in_review wrapped recap',
  spreadsheet: 'spreadsheet csv excel export download',

  me: 'i my mine me myself',
  they: 'he she they his her hers their',
  this: 'this that it',
  and: 'and',
  each: 'each every',
  only: 'only',
  whatAbout: 'what_about how_about',
  /** No question takes these, though their parts would pass. */
  unknown: 'what_time what_times how_long_is',
  /** Words after these may be a caption's. */
  at: 'in at on to with about from for during mention mentions mentioning mentioned say says saying captioned',
  filler: `a an the of is are was were am be been being do does did 's there here all you your we our us please pls can could would
    tell_me tell let_me_know i_was_wondering i_wonder wondering i_would_like_to_know i_would_like_to_see i_want_to_know i_want_to_see can_i_see
    do_you_know remind_me just curious out_of_curiosity quick_question hey hi hello ok okay oh so well um thanks thank_you thx cheers mate lol
    roughly exactly approximately actually really again different distinct unique whole entire gallery site feed time often frequently
    frequent by marked filed tagged beauty as up`,
};

export type Meaning = keyof typeof PHRASES;

const MEANINGS = new Map(
  Object.entries(PHRASES).flatMap(([meaning, phrases]) =>
    phrases.split(/\s+/).map((phrase) => [phrase, meaning as Meaning] as const),
  ),
);

const LONGEST_PHRASE_WORDS = 5;

/** The words that any question may use, so that repeating them quotes nobody. */
export const QUESTION_WORDS = new Set([...MEANINGS.keys()].flatMap((phrase) => phrase.split('_')));

/** What the longest phrase that these words begin with means. */
export function meaningOf(words: string[]): { meaning: Meaning; length: number } | undefined {
  for (let length = Math.min(words.length, LONGEST_PHRASE_WORDS); length > 0; length--) {
    const meaning = MEANINGS.get(words.slice(0, length).join('_'));
    if (meaning) return { meaning, length };
  }
  return undefined;
}
