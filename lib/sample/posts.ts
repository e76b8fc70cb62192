/** The sample's collectors, by the first label of their handles. All are invented. */
export const COLLECTORS = {
  mara: 'Mara Okafor',
  theo: 'Theo Lindqvist',
  ines: 'Inês Carvalho',
  kenji: 'Kenji Mori',
  priya: 'Priya Raman',
};

export interface SamplePost {
  /** The docs' examples name posts by the starts of these: 3mjv, 3mkv, 3mkx and 3mkz. */
  id: string;
  by: keyof typeof COLLECTORS;
  at: string;
  /** Without the hashtag. */
  text: string;
  /** Each is a file in `web/public/sample/`, in portrait unless a frame is named. */
  pictures: { name: string; alt: string; frame?: 'square' | 'landscape' }[];
}

/** Oldest first. */
export const SAMPLE_POSTS: SamplePost[] = [
  {
    id: '3m7cnua3lnfdo',
    by: 'mara',
    at: '2025-12-06T09:12:00.000Z',
    text: 'Ten years, two oceans and no service. The Seiko SKX009 that started all this.',
    pictures: [
      {
        name: 'red-blue-diver',
        alt: 'A Seiko SKX009 with a red and blue bezel, on a jubilee bracelet, lying on an oak table',
      },
    ],
  },
  {
    id: '3m7mkzpibdm54',
    by: 'theo',
    at: '2025-12-10T07:48:00.000Z',
    text: 'Brew Metric Retro. The yellow stretch of the dial is there to time an espresso shot, which is all the excuse I needed ☕',
    pictures: [
      {
        name: 'retro-chronograph',
        alt: 'A cushion-shaped steel chronograph with teal subdials, next to a flat white',
      },
    ],
  },
  {
    id: '3m7xqrek2pma2',
    by: 'ines',
    at: '2025-12-14T18:30:00.000Z',
    text: 'Defended the thesis on Friday and bought the Nomos Tangente on Saturday. In that order, I promise.',
    pictures: [
      { name: 'bauhaus', alt: 'A white Nomos Tangente with blued hands, beside a notebook and pen' },
    ],
  },
  {
    id: '3mag2p6imaw5q',
    by: 'kenji',
    at: '2025-12-20T11:05:00.000Z',
    text: 'Hamilton Khaki Field Mechanical. Wind it, lace up, go.',
    pictures: [{ name: 'field', alt: 'A black field watch on an olive strap, lying on a contour map' }],
  },
  {
    id: '3mb2nsce2l7hr',
    by: 'priya',
    at: '2025-12-28T15:40:00.000Z',
    text: 'New job, lots of airports, so: Seiko 5 GMT SSK003. The red hand stays on Chennai time so I know when to call home.',
    pictures: [
      {
        name: 'blue-traveller',
        alt: 'A Seiko 5 GMT with a blue dial and a black and blue bezel, on a sea chart',
      },
    ],
  },
  {
    id: '3mblpc3lywp7k',
    by: 'mara',
    at: '2026-01-04T10:22:00.000Z',
    text: 'It finally arrived! Tudor Pelagos 39. Titanium is so light that I keep checking it’s still there. #tudor',
    pictures: [
      {
        name: 'titanium-diver',
        alt: 'A black Tudor Pelagos 39 on its titanium bracelet, on terracotta paper',
      },
      {
        name: 'titanium-diver-lume',
        alt: 'The same dial in the dark, its square markers glowing ice blue',
        frame: 'square',
      },
    ],
  },
  {
    id: '3mbzcr2zudqus',
    by: 'theo',
    at: '2026-01-09T20:15:00.000Z',
    text: 'Six years of saving, and I still wind it like it might bite. Omega Speedmaster Professional 🌙',
    pictures: [
      { name: 'moon-chronograph', alt: 'An Omega Speedmaster on its bracelet, on navy cloth' },
      {
        name: 'moon-chronograph-close',
        alt: 'The black dial up close, with three subdials and a tachymeter scale',
        frame: 'square',
      },
    ],
  },
  {
    id: '3mchnecy232jg',
    by: 'ines',
    at: '2026-01-15T13:02:00.000Z',
    text: 'Found this in my grandfather’s desk. The name has worn off the dial, but three turns of the crown and it ran. Does anyone recognise it?',
    pictures: [{ name: 'heirloom', alt: 'A small gold watch with a champagne dial, on an oxblood strap' }],
  },
  {
    id: '3mcoptnje6jv7',
    by: 'kenji',
    at: '2026-01-18T08:35:00.000Z',
    text: 'Minus nine at the trailhead. The Khaki Field did not care. I did.',
    pictures: [
      { name: 'field-wrist', alt: 'A field watch on a wrist, with a red fleece cuff and pines behind' },
    ],
  },
  {
    id: '3md6rnlm72xbx',
    by: 'priya',
    at: '2026-01-24T17:50:00.000Z',
    text: 'I said I wouldn’t fall for the hype, and then I saw the ice blue. Tissot PRX Powermatic 80.',
    pictures: [{ name: 'ice-blue', alt: 'A Tissot PRX with an ice blue dial, on a terrazzo counter' }],
  },
  {
    id: '3mdnbh6cjq3id',
    by: 'mara',
    at: '2026-01-30T12:10:00.000Z',
    text: 'SKX009 on a navy NATO after a morning of swapping spring bars. Only one flew across the room.',
    pictures: [
      {
        name: 'red-blue-diver-fabric',
        alt: 'The red and blue diver on a striped strap, on a green cutting mat',
        frame: 'square',
      },
    ],
  },
  {
    id: '3mdwvmqsykf5y',
    by: 'theo',
    at: '2026-02-03T08:05:00.000Z',
    text: 'Twenty quid, a seven-year battery, and it keeps better time than anything else I own. Casio F-91W.',
    pictures: [
      {
        name: 'pocket-money-digital',
        alt: 'A black Casio digital watch on pink and mint paper',
        frame: 'square',
      },
    ],
  },
  {
    id: '3meeez6phqktg',
    by: 'ines',
    at: '2026-02-08T16:45:00.000Z',
    text: 'Cartier Tank Louis. A century old as a design, and there is still nothing to take away. #dresswatch',
    pictures: [
      {
        name: 'gold-rectangle',
        alt: 'A gold Cartier Tank with Roman numerals and blue hands, on green baize',
      },
    ],
  },
  {
    id: '3meowalnmsyi6',
    by: 'priya',
    at: '2026-02-12T21:20:00.000Z',
    text: 'Great turnout at our first watch meetup of the year. Fourteen people, one pub table, no spills. Thanks for coming, Mara and Inês!',
    pictures: [
      { name: 'meetup-table', alt: 'Watches lined up on a pub table at the meetup', frame: 'landscape' },
    ],
  },
  {
    id: '3mf2avmghahck',
    by: 'kenji',
    at: '2026-02-17T09:30:00.000Z',
    text: 'Seiko Alpinist SARB017. Green and gold shouldn’t work this well.',
    pictures: [
      { name: 'green-field', alt: 'A Seiko Alpinist with a green sunburst dial and gold numerals, on a map' },
    ],
  },
  {
    id: '3mfesjkonlxuu',
    by: 'mara',
    at: '2026-02-21T14:12:00.000Z',
    text: 'Pelagos back in its natural habitat. Water: 8 °C. Me: regretting things.',
    pictures: [
      {
        name: 'titanium-diver-wrist',
        alt: 'A titanium diver on a wrist, with a yellow cuff and the sea behind',
      },
    ],
  },
  {
    id: '3mfrux5diqybl',
    by: 'theo',
    at: '2026-02-26T19:00:00.000Z',
    text: 'Seagull 1963: a hand-wound column-wheel chronograph for the price of a weekend away.',
    pictures: [
      {
        name: 'cream-chronograph',
        alt: 'A cream chronograph with blue hands on an olive strap, on red paper',
      },
    ],
  },
  {
    id: '3mg32uresnqnr',
    by: 'ines',
    at: '2026-03-02T10:40:00.000Z',
    text: 'The Tangente on tan for spring. It looks like it’s on holiday.',
    pictures: [
      { name: 'bauhaus-tan', alt: 'The white Nomos on a tan leather strap, on terrazzo', frame: 'square' },
    ],
  },
  {
    id: '3mght34sxikfm',
    by: 'kenji',
    at: '2026-03-07T12:25:00.000Z',
    text: 'Strap drawer clear-out. Five survived.',
    pictures: [
      {
        name: 'straps',
        alt: 'Five spare straps in leather, nylon and rubber, on a workbench',
        frame: 'landscape',
      },
    ],
  },
  {
    id: '3mgrciphbsxg2',
    by: 'priya',
    at: '2026-03-11T06:55:00.000Z',
    text: 'Gate 42, delayed again. The Seiko GMT says it’s lunchtime at home.',
    pictures: [
      { name: 'blue-traveller-wrist', alt: 'The blue Seiko GMT on a wrist, with runway lights behind' },
    ],
  },
  {
    id: '3mh3t2okburab',
    by: 'mara',
    at: '2026-03-15T11:18:00.000Z',
    text: 'Subtle? No. Doxa SUB 300 Professional, in the only correct colour 🍊',
    pictures: [
      { name: 'orange-diver', alt: 'A Doxa SUB 300 with an orange dial and a cushion case, on teal paper' },
    ],
  },
  {
    id: '3mhak2afnwj62',
    by: 'theo',
    at: '2026-03-17T08:20:00.000Z',
    text: 'Speedy on leather today. It makes me feel that I ought to be writing up a flight plan. #SpeedyTuesday',
    pictures: [
      { name: 'moon-chronograph-leather', alt: 'The Speedmaster on a tan strap, beside an open notebook' },
    ],
  },
  {
    id: '3mhnuoomq7b5u',
    by: 'ines',
    at: '2026-03-22T15:35:00.000Z',
    text: 'Grand Seiko Snowflake SBGA211. I have now lost a whole afternoon to watching the seconds hand glide.',
    pictures: [
      { name: 'snow-dress', alt: 'A Grand Seiko with a white dial and a blue seconds hand, on blue paper' },
      { name: 'snow-dress-close', alt: 'The dial up close, with faceted hands and markers', frame: 'square' },
    ],
  },
  {
    id: '3mi2m27t5nqh7',
    by: 'kenji',
    at: '2026-03-27T17:05:00.000Z',
    text: 'Casio G-Shock DW-5600. Dropped it off a boulder on day one, to get that out of the way.',
    pictures: [{ name: 'tough-digital', alt: 'A square black G-Shock on granite' }],
  },
  {
    id: '3miewtysy4kvf',
    by: 'theo',
    at: '2026-03-31T19:45:00.000Z',
    text: 'State of the collection, chronograph department: Brew, Omega, Seagull. I have never timed anything longer than an egg. #SOTC',
    pictures: [
      {
        name: 'chronograph-row',
        alt: 'Three chronographs side by side on a walnut table',
        frame: 'landscape',
      },
    ],
  },
  {
    id: '3miodr5bhgbo5',
    by: 'priya',
    at: '2026-04-04T13:30:00.000Z',
    text: 'Day one at the spring watch fair. My feet hurt and my wish list has doubled.',
    pictures: [
      {
        name: 'fair-showcase',
        alt: 'Three watches on stands in a lit display case at the fair',
        frame: 'landscape',
      },
    ],
  },
  {
    id: '3mixx3vibcux2',
    by: 'mara',
    at: '2026-04-08T09:10:00.000Z',
    text: 'Summer shoes for the Pelagos 39, a little early.',
    pictures: [{ name: 'titanium-diver-orange', alt: 'The black Pelagos on an orange rubber strap' }],
  },
  {
    id: '3mjap2huwcen7',
    by: 'ines',
    at: '2026-04-11T20:40:00.000Z',
    text: 'Opera tonight, so the Tank gets an outing.',
    pictures: [
      { name: 'gold-rectangle-wrist', alt: 'The gold Cartier Tank on a wrist, under a burgundy sleeve' },
    ],
  },
  {
    id: '3mjgvpcipoifk',
    by: 'theo',
    at: '2026-04-14T07:55:00.000Z',
    text: '27 seconds, 36 grams. The Metric earning its keep.',
    pictures: [
      { name: 'retro-chronograph-wrist', alt: 'The steel Brew Metric on a wrist in a café', frame: 'square' },
    ],
  },
  {
    id: '3mjvjzpmhsojn',
    by: 'mara',
    at: '2026-04-20T03:36:00.000Z',
    text: 'New watch day! Tudor Black Bay 58 in navy. I couldn’t pick one picture, so you get four.',
    pictures: [
      { name: 'blue-diver', alt: 'A navy Tudor Black Bay 58 on linen, beside an olive branch' },
      { name: 'blue-diver-close', alt: 'The blue dial and bezel up close' },
      { name: 'blue-diver-wrist', alt: 'On the wrist, under a cream jumper' },
      { name: 'blue-diver-lume', alt: 'The markers and hands glowing green in the dark' },
    ],
  },
  {
    id: '3mk3veqaq4bna',
    by: 'kenji',
    at: '2026-04-22T16:15:00.000Z',
    text: 'The green one, among its own kind.',
    pictures: [{ name: 'green-field-wrist', alt: 'A watch on a wrist in a beech wood' }],
  },
  {
    id: '3mkb5l2bjlozp',
    by: 'ines',
    at: '2026-04-24T18:25:00.000Z',
    text: 'Family portrait: Cartier, Nomos and Grand Seiko. I’m told that three is a complete collection. #SOTC',
    pictures: [
      { name: 'dress-box', alt: 'Three dress watches in a walnut box lined with green', frame: 'landscape' },
    ],
  },
  {
    id: '3mkff3cadokpz',
    by: 'mara',
    at: '2026-04-26T10:50:00.000Z',
    text: 'Doxa on the first boat dive of the season. You could find it from orbit.',
    pictures: [
      { name: 'orange-diver-wrist', alt: 'The orange Doxa on a wrist over a black wetsuit', frame: 'square' },
    ],
  },
  {
    id: '3mklddvqvaiwr',
    by: 'priya',
    at: '2026-04-28T19:35:00.000Z',
    text: 'Flea market gamble, and it runs! No idea what it is yet, but look at that colour.',
    pictures: [{ name: 'plum-dress', alt: 'A steel watch with a plum sunburst dial, on blush paper' }],
  },
  {
    id: '3mkpku4wev66p',
    by: 'ines',
    at: '2026-04-30T12:00:00.000Z',
    text: 'So much for three. Baltic MR01 in salmon, with a micro-rotor. Here is how those work: https://en.wikipedia.org/wiki/Automatic_watch',
    pictures: [
      { name: 'salmon-dress', alt: 'A Baltic MR01 with a salmon dial and small seconds, on slate cloth' },
    ],
  },
  {
    id: '3mkvjzdwzosus',
    by: 'priya',
    at: '2026-05-02T21:01:00.000Z',
    text: 'Longines Spirit Zulu Time. That green bezel is even better in person.',
    pictures: [
      {
        name: 'green-traveller-showcase',
        alt: 'A Longines with a green bezel on a brass stand, under warm lights',
      },
    ],
  },
  {
    id: '3mkxjyrg5hjpw',
    by: 'theo',
    at: '2026-05-03T16:06:00.000Z',
    text: 'Couldn’t resist: the Brew Metric again, this time in black PVD. Same espresso timer, darker roast.',
    pictures: [
      { name: 'black-chronograph', alt: 'A black Brew Metric with an orange seconds hand, next to a coffee' },
      { name: 'black-chronograph-close', alt: 'The black dial up close, with its orange minute track' },
    ],
  },
  {
    id: '3mkzjzy2fobzd',
    by: 'theo',
    at: '2026-05-04T11:12:00.000Z',
    text: 'Day two, and it hasn’t left my wrist.',
    pictures: [{ name: 'black-chronograph-wrist', alt: 'A black watch on a wrist, with city lights behind' }],
  },
  {
    id: '3ml77juenua4k',
    by: 'mara',
    at: '2026-05-06T17:20:00.000Z',
    text: 'The whole dive team, home and dry: two Tudors, a Doxa and the old Seiko. State of the collection, May. #SOTC',
    pictures: [{ name: 'diver-box', alt: 'Four dive watches in a wooden box' }],
  },
  {
    id: '3mlddosyv256y',
    by: 'kenji',
    at: '2026-05-08T08:45:00.000Z',
    text: 'Alpinist wound, boots by the door. Three days of ridge walking start now 🥾',
    pictures: [{ name: 'green-field-close', alt: 'The green Seiko Alpinist up close, on an ochre blanket' }],
  },
];
