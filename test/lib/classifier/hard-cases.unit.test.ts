import { describe, expect, test } from 'vitest';
import { loadCatalogue } from '../../../lib/classifier/catalogue/load.ts';
import { postSchema } from '../../../lib/classifier/post-file.ts';
import { Timeline } from '../../../lib/classifier/timeline.ts';

const watch = (brand, model) => ({ kind: 'unique-watch', brand, ...(model && { model }) });
const again = (place) => ({ kind: 'follow-on', first: place });
const [family, event, other] = ['family', 'event', 'other'].map((kind) => ({ kind }));

/** Each case is one author's posts, and then the verdict on the last of them. */
const CASES = {
  'a nickname or reference with no brand': [
    ['Speedy on the train', watch('Omega', 'Speedmaster')],
    ['my batman, back from the spa', watch('Rolex', 'GMT-Master II Batman')],
    ['casioak at the climbing gym', watch('Casio')],
    ['SBGA211 in low sun', watch('Grand Seiko')],
    ['Tudor Black Bay Fifty-Eight', 'bb58 and a flat white', again(0)],
    ['Breitling Navitimer', 'Seiko SKX007', 'Took the Navi flying', again(0)],
  ],
  'a line that is named by its reference': [
    ['Seiko SKX007', 'New Seiko Alpinist', watch('Seiko', 'Alpinist')],
    ['Seiko SKX007', 'My Seiko SARB017', watch('Seiko', 'Alpinist SARB017')],
  ],
  'a typo': [
    ['My Brietling Chronomat', watch('Breitling', 'Chronomat')],
    ['Omega Speedmster, at last', watch('Omega', 'Speedmaster')],
    ['Seiko Samurai SRPB51', 'Casio F-91W', 'Samuari at the beach', again(0)],
    ['finally got a coctail time', watch('Seiko', 'Presage Cocktail Time')],
    ['my spinaker fleuss', watch('Spinnaker', 'Fleuss')],
    ['Breitling Super Ocean Heritage', watch('Breitling', 'Superocean Heritage')],
  ],
  'hashtags and alt text': [
    ['Lunch #omegaseamaster', watch('Omega', 'Seamaster')],
    [{ text: '☕', alt: 'A Junghans Max Bill beside a cup' }, watch('Junghans', 'Max Bill')],
    ['My Seiko Alpinist #rolex #omega', watch('Seiko', 'Alpinist')],
    [{ text: 'My new Tudor Pelagos #WristCheck', alt: 'A watch' }, watch('Tudor', 'Pelagos')],
    [{ text: 'Longines Spirit #watchfam #watches', alt: 'Image' }, watch('Longines', 'Spirit')],
    [{ text: 'My Seiko SRP777', alt: 'A watch' }, watch('Seiko', 'Turtle SRP777')],
    ['Lunch #watches #wristshot', other],
  ],
  'a brand that is an ordinary word': [
    ['My Ball Engineer III glows all night', watch('Ball', 'Engineer III')],
    ['The dog has lost his ball again', other],
    ['My Omega Speedmaster at work', watch('Omega', 'Speedmaster')],
    ['A fine Tudor house on our walk', other],
    ['Das macht keinen Sinn, schon lange nicht', other],
    ['Sinn 104', 'Die Sinn hat Urlaub', again(0)],
  ],
  'a strap maker': [
    ['Oris Aquis on a Hirsch Robby', watch('Oris', 'Aquis')],
    ['Tudor Pelagos', 'Pelagos on an Uncle Seiko waffle', again(0)],
    ['Three Barton straps in the post', other],
  ],
  'a watch named only for comparison': [
    ['Who needs a Submariner? Steinhart Ocean One', watch('Steinhart', 'Ocean One')],
    ['Sold my Omega and bought this Tudor Ranger', watch('Tudor', 'Ranger')],
    ['My Monaco is more fun than any Rolex', watch('TAG Heuer', 'Monaco')],
    ['Casio Duro', 'Duro again. People keep asking if it is a Submariner', again(0)],
    ['Casio Edifice', 'Someone asked if my Edifice is a real Daytona', again(0)],
    ['Weighed up the Pelagos for months, then bought a Longines Zulu Time', watch('Longines')],
    ['Saving up for a Rolex Daytona', other],
  ],
  'colours and variants': [
    ['Blue Tissot PRX', 'Just arrived: a green Tissot PRX', watch('Tissot', 'PRX Green')],
    ['Blue Tissot PRX', 'Just arrived: a green Tissot PRX', 'The blue PRX today', again(0)],
    ['Blue Tissot PRX', 'PRX on a green strap', again(0)],
    ['Blue Tissot PRX', { text: 'PRX at the park', alt: 'A watch on a wrist, under a red sleeve' }, again(0)],
    ['Black Oris Aquis', { text: 'Aquis, Sunday', alt: 'A watch lying on green grass' }, again(0)],
    ['Rolex Explorer', 'Rolex Explorer II', watch('Rolex', 'Explorer II')],
    ['Rolex Explorer', 'Rolex Explorer II', 'Explorer today', again(0)],
    ['Black Tissot PRX', 'Black PRX tonight, yellow would be too loud', again(0)],
    ['Seiko Presage Sharp Edged', 'Seiko 5 SNK809', 'The Presage at the office', again(0)],
    ['Casio F-91W', 'Bought a second F-91W, in orange', watch('Casio')],
  ],
  'a brand that the catalogue lacks': [
    ['Just arrived: my new Norrback Tidemark 39', watch('Norrback', 'Tidemark 39')],
    ['Just arrived: my new Norrback Tidemark 39', 'Seiko SKX007', 'The Tidemark at sea', again(0)],
  ],
  'a watch described and not named': [
    ['Orange Doxa Sub 300', 'Nomos Tangente', 'The orange one went swimming', again(0)],
    ["Grandpa's Longines Flagship", 'Seiko SKX007', "Wearing Grandpa's watch", again(0)],
    ['Seiko SKX007', 'New Oris Aquis', 'Day two', again(1)],
    ['Audemars Piguet Royal Oak', 'Seiko SKX007', 'Tapisserie in the rain', again(0)],
    ['Seiko Alpinist', 'Nomos Tangente', 'Never once used the compass bezel', again(0)],
    ['Omega Moonwatch', 'Nomos Tangente', 'Polished the hesalite', again(0)],
    ['Seiko Turtle', 'Nomos Tangente', '🐢 on the wrist', again(0)],
    ['Omega Speedmaster Mark II', 'Rolex GMT-Master II', 'The Mark II has a new crystal', again(0)],
    ['Scurfa Diver One', 'Orange Doxa Sub 300', 'The orange one', again(1)],
  ],
  'no clue to a watch': [
    ...[
      'Office day',
      'Merry Christmas',
      'Old faithful',
      'Shell cordovan',
      'Peak District',
      'Book club',
      'Campus life',
    ].map((caption) => [
      'Nomos Club Campus',
      'Casio G-Shock DW-5600',
      caption,
      { ...other, unidentified: true },
    ]),
    ['Beef Wellington, easier than I thought', other],
    [
      'Oris Aquis',
      'Nomos Tangente',
      'Wore it snorkelling',
      { ...other, unidentified: true, suggestions: [{ watchId: 'p0' }, { watchId: 'p1' }] },
    ],
  ],
  'a reference that repeats its line': [['Seiko SARX055', watch('Seiko', 'SARX055')]],
  "a seller's watches of one model": [
    ['For sale: Omega Seamaster, 1962', 'For sale: Omega Seamaster, 1971', watch('Omega')],
    ['Omega Seamaster, automatic, steel', 'Omega Seamaster, manual wind, gold plated', watch('Omega')],
    ['Omega Speedmaster, bought in 2019', 'Speedy. 1969 and all that', again(0)],
    ['Cartier Santos 2319, £3,900', 'Cartier Santos 1567, £2,800', watch('Cartier')],
  ],
  'a sale': [
    ['Tissot PRX', 'SOLD. The PRX went to a friend today.', { ...other, sold: 'p0' }],
    ['Tissot PRX', 'Seiko Alpinist', 'The Alpinist had to go', { ...other, sold: 'p1' }],
    ['Tissot PRX', 'Sold my PRX and bought a Longines Spirit', { ...watch('Longines'), sold: 'p0' }],
    ['Tissot PRX', 'Sold the house! PRX on for the signing', again(0)],
    ['Tissot PRX', 'Concert sold out, wearing the PRX', again(0)],
  ],
  "a family shot's members": [
    [
      'Tissot PRX',
      'Nomos Orion',
      'Omega Speedmaster',
      'Family shot: the Speedy and the Tissot',
      { ...family, members: ['p2', 'p0'] },
    ],
    [
      'Seiko Alpinist',
      'Seiko SKX007',
      'Rolex Explorer',
      "Side by side: a Seiko and a friend's Rolex Submariner",
      { ...family, members: [] },
    ],
  ],
  'another language': [
    ['Neuzugang: eine Stowa Antea', watch('Stowa', 'Antea')],
    ['Ma Yema Superman', 'La Superman est de retour', again(0)],
    ['Foto de familia', family],
    ['今日はグランドセイコー', watch('Grand Seiko')],
    ['Мой Восток Амфибия', watch('Vostok', 'Amphibia')],
    ['Uhrenbörse in Köln', event],
    ['Encore une fois, pas de soleil sur la ville', other],
    ['Es regnet hier wirklich selten', other],
    ['Ha sido un día duro, hasta la próxima', other],
    ['hoy llevo mi casio duro a la playa', watch('Casio', 'Duro')],
    ['hoy con mi yema en la muñeca', watch('Yema')],
    ['Mi Seiko en la playa', watch('Seiko')],
  ],
  'several watches, or an outing': [
    ['Speedmaster and Submariner', family],
    [{ text: 'Sunday', alt: 'Five watches in a box' }, family],
    ['The latest addition to my collection: Oris Aquis', watch('Oris', 'Aquis')],
    ['Tried on a Reverso at the boutique', event],
    ['Tudor Pelagos', 'Wore the Pelagos to the meetup', again(0)],
    ["Hamilton Ventura at a friend's wedding", watch('Hamilton', 'Ventura')],
    ['Enicar Sherpa Guide', watch('Enicar', 'Sherpa Guide')],
  ],
};

const catalogue = loadCatalogue(undefined, ['WristCheck']);

describe.each(Object.keys(CASES))('%s', (topic) => {
  test.each(CASES[topic].map((row) => [row.slice(0, -1), row.at(-1)]))(
    '%j',
    async (posts, { first, ...wanted }) => {
      const timeline = new Timeline(catalogue);
      let verdict;
      for (const [place, post] of posts.entries()) {
        const fields = post.text ? post : { text: post };
        verdict = await timeline.classify(postSchema.parse({ id: `p${place}`, author: 'ann', ...fields }));
      }
      expect(verdict).toMatchObject({
        ...wanted,
        references_post_id: first === undefined ? null : `p${first}`,
      });
    },
  );
});
