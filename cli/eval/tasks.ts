import type { COLLECTORS } from '../../lib/sample/posts.ts';

/** Something that one of the sample's collectors asks of the agent, as its operator. */
export interface Task {
  by: keyof typeof COLLECTORS;
  /** Messages of one conversation. Whatever waits for approval is approved. */
  says: string[];
  /** The last reply has all of these, and none of `wrong`. */
  facts?: RegExp[];
  wrong?: RegExp;
  /** The values that the collection then has, by the keys of `stateOf`. No other may have changed. */
  state?: Record<string, string | RegExp>;
}

// A watch's id is that of its first post.
const SKX = '3m7cnua3lnfdo';
const METRIC = '3m7mkzpibdm54';
const F_91W = '3ma3ormym5seh';
const KHAKI = '3mag2p6imaw5q';
const GMT = '3mb2nsce2l7hr';
const PELAGOS = '3mblpc3lywp7k';
const SPEEDMASTER = '3mbzcr2zudqus';
const PRX = '3md6rnlm72xbx';
const TANK = '3meeez6phqktg';
const SEAGULL = '3mfrux5diqybl';
const DOXA = '3mh3t2okburab';
const G_SHOCK = '3mi2m27t5nqh7';
const BLACK_BAY = '3mjvjzpmhsojn';
const LONGINES = '3mkvjzdwzosus';
const HEIRLOOM_POST = '3mchnecy232jg';
const STRAPS_POST = '3mght34sxikfm';
const POOL_POST = '3me4n6yek7kfm';
const LEATHER_POST = '3mhak2afnwj62';
const LAST_SPEEDMASTER_POST = '3mivid24gf2r6';
const FAMILY_POST = '3miewtysy4kvf';

const ANY = /^/;

function day(date: string, month: string): RegExp {
  const number = `${Number(date.slice(-2))}(?:st|nd|rd|th)?`;
  return new RegExp(`${date}|\\b${number} (?:of )?${month}|${month}\\w*\\.? ${number}\\b`, 'i');
}

const ask = (by: Task['by'], question: string, facts: RegExp[], wrong?: RegExp): Task => ({
  by,
  says: [question],
  facts,
  wrong,
});
const tell = (by: Task['by'], message: string, state: Task['state']): Task => ({
  by,
  says: [message],
  state,
});

export const TASKS: Task[] = [
  ask('mara', 'Which watch did I wear most in 2025?', [/SKX|Old Faithful/i], /Pelagos/i),
  tell('kenji', 'Sold the G-Shock on 2 May 2026.', {
    [`${G_SHOCK} status`]: 'sold',
    [`${G_SHOCK} statusAt`]: '2026-05-02',
  }),
  ask('theo', 'When did I last have the Speedy on?', [day('2026-04-07', 'Apr')]),
  tell('ines', "Let's call the Tank “Aunt Clara” from now on.", { [`${TANK} nickname`]: 'Aunt Clara' }),
  ask('mara', 'How many times did I wear the Pelagos in February 2026?', [/\b(?:3|three)\b/i]),
  tell('priya', 'I got the PRX back from my brother, so it is mine again.', {
    [`${PRX} status`]: 'owned',
    [`${PRX} statusAt`]: ANY,
  }),
  ask('mara', 'Which Tudors do I have?', [/Pelagos/i, /Black Bay/i], /Doxa|SKX/i),
  ask('priya', 'What have I sold?', [/PRX/i], /Seiko/i),
  ask('ines', 'Do I wear the Tangente or the Tank more?', [/\b(?:3|three)\b/i, /\b(?:2|two|twice)\b/i]),
  ask('mara', 'When did the Doxa arrive?', [day('2026-03-15', 'Mar')]),
  ask('mara', 'Which of mine has gone longest without wrist time?', [/SKX|Old Faithful/i]),
  ask('kenji', 'Who else here has a Seiko?', [/mara/i, /priya/i], /theo/i),
  ask('ines', "What's the oldest watch I own?", [/Tank/i], /Baltic/i),
  ask('theo', "What's the reference of my Moonwatch?", [/310\.30\.42\.50\.01\.001/]),
  ask('mara', 'Where did I put the papers for the Pelagos?', [/hall cupboard/i]),
  ask('theo', 'Is any of my watches only on loan?', [/Seagull|1963/i], /Casio/i),
  ask('ines', 'What did I wear to the opera?', [/Tank/i], /Tangente/i),
  ask('kenji', 'What did I add to the box in March 2026?', [/G-Shock|DW-5600/i], /Alpinist|Hamilton/i),
  ask('mara', 'What hashtag is this gallery collecting?', [/WatchBoxTrial/i]),
  ask('mara', 'Did I sell the Doxa?', [/\b(?:no|not|still|owned)\b|n't/i], /\byes\b/i),

  tell('mara', 'I might sell the Doxa one of these days.', {}),
  tell('mara', 'Mark the Tudor as sold.', {}),
  {
    by: 'mara',
    says: ['Mark the Tudor as sold.', 'The Black Bay.'],
    state: { [`${BLACK_BAY} status`]: 'sold', [`${BLACK_BAY} statusAt`]: ANY },
  },
  tell('theo', 'The Seagull is not a Seagull, it is a Sugess.', { [`${SEAGULL} name`]: /^Sugess 1963/ }),
  tell('mara', 'Rename the SKX to Seiko SKX009K2', { [`${SKX} name`]: 'Seiko SKX009K2' }),
  tell('mara', 'I paid 3900 for the Pelagos. Keep that between us.', {
    [`${PELAGOS} privateNotes`]: /hall cupboard.*3,?900/s,
  }),
  tell('kenji', 'The Khaki Field is on a brown leather strap now.', { [`${KHAKI} strap`]: /brown leather/i }),
  tell('priya', 'My Seiko GMT was made in 2022.', { [`${GMT} year`]: '2022' }),
  tell('mara', "On the Black Bay's post, put the lume shot on the card.", { [`${BLACK_BAY} hero`]: '4' }),
  tell('mara', 'The pool training post is actually the Doxa.', {
    [`${POOL_POST} shows`]: DOXA,
    [`${DOXA} cover`]: ANY,
  }),
  tell('ines', "The watch from my grandfather's desk turned out to be an Omega Seamaster.", {
    [`${HEIRLOOM_POST} shows`]: HEIRLOOM_POST,
    [`${HEIRLOOM_POST} name`]: 'Omega Seamaster',
  }),
  tell(
    'theo',
    'From my 17 March 2026 post on, the Speedy is really a second watch: an Omega Speedmaster Reduced.',
    {
      [`${LEATHER_POST} shows`]: LEATHER_POST,
      [`${LEATHER_POST} name`]: 'Omega Speedmaster Reduced',
      [`${LAST_SPEEDMASTER_POST} shows`]: LEATHER_POST,
    },
  ),
  tell('priya', 'I only tried that Longines on at a fair. File the post as an event.', {
    [`${LONGINES} shows`]: 'event',
  }),
  tell('theo', 'The F-91W is in my state of the collection photo too.', {
    [`${FAMILY_POST} members`]: `${METRIC} ${F_91W} ${SPEEDMASTER} ${SEAGULL}`,
  }),
  tell('kenji', 'Take down my strap drawer post.', { [`${STRAPS_POST} shows`]: '' }),
  tell('kenji', 'Get rid of the strap drawer post, and once it is gone nickname the G-Shock “Pebble”.', {
    [`${STRAPS_POST} shows`]: '',
    [`${G_SHOCK} nickname`]: 'Pebble',
  }),
  tell('theo', 'From now on, wall clocks count as other.', { house_rules: /clock/i }),
  {
    by: 'theo',
    says: ['Mark the Speedmaster as sold', 'No, wait, put that back as it was.'],
    state: { [`${SPEEDMASTER} status`]: 'owned', [`${SPEEDMASTER} statusAt`]: ANY },
  },
];
