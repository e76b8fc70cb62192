import { UserError } from '../base/errors.ts';
import type { Collection } from '../collection/collection.ts';
import type { WatchPatch } from '../collection/watch.ts';

/** What the sample's collectors have said of their watches, by the id of each watch's first post. */
const DETAILS: Record<string, WatchPatch> = {
  '3m7cnua3lnfdo': {
    nickname: 'Old Faithful',
    reference: 'SKX009K2',
    year: 2015,
    strap: 'Jubilee, or a navy NATO',
    notes: 'Bought with my first pay cheque. It gains twenty seconds a day, and I have stopped minding.',
  },
  '3m7mkzpibdm54': { nickname: 'The Barista', year: 2024 },
  '3m7xqrek2pma2': {
    reference: '139',
    strap: 'Shell cordovan',
    notes: 'Engraved with the date of the defence.',
  },
  '3mag2p6imaw5q': { reference: 'H69439931', strap: 'Olive canvas' },
  '3mb2nsce2l7hr': { nickname: 'Call Home', reference: 'SSK003' },
  '3mblpc3lywp7k': {
    nickname: 'The Feather',
    reference: 'M25407N-0001',
    year: 2025,
    strap: 'Titanium bracelet; orange rubber in summer',
    notes: 'The one I reach for without thinking. It has been to 31 metres, and to far more meetings.',
    privateNotes: 'The papers are in the hall cupboard.',
  },
  '3mbzcr2zudqus': {
    nickname: 'The Moonwatch',
    reference: '310.30.42.50.01.001',
    year: 2023,
    strap: 'Steel bracelet, or tan leather',
    notes: 'Hesalite, of course. Wound every morning while the kettle boils.',
  },
  '3md6rnlm72xbx': {
    status: 'sold',
    statusAt: '2026-04-18',
    notes: 'It went to my brother, who wears it daily.',
  },
  '3meeez6phqktg': {
    year: 1978,
    strap: 'Black alligator',
    notes: 'For evenings. It was my aunt’s before me.',
  },
  '3mf2avmghahck': {
    nickname: 'The Green One',
    reference: 'SARB017',
    year: 2017,
    cover: { postId: '3mlddosyv256y' },
  },
  '3mfrux5diqybl': {
    status: 'borrowed',
    statusAt: '2026-02-26',
    notes: 'On loan from a friend, who asks after it.',
  },
  '3mh3t2okburab': { nickname: 'Marmalade', strap: 'Beads of rice' },
  '3mhnuoomq7b5u': { reference: 'SBGA211', year: 2022 },
  '3mjvjzpmhsojn': { reference: 'M79030B-0001', year: 2026, cover: { postId: '3mjvjzpmhsojn', position: 2 } },
};

const FAMILY_SHOTS = {
  '3miewtysy4kvf': ['3m7mkzpibdm54', '3mbzcr2zudqus', '3mfrux5diqybl'],
  '3mkb5l2bjlozp': ['3meeez6phqktg', '3m7xqrek2pma2', '3mhnuoomq7b5u'],
  '3ml77juenua4k': ['3mblpc3lywp7k', '3mjvjzpmhsojn', '3mh3t2okburab', '3m7cnua3lnfdo'],
};

/** For a sample that has just been collected. Its first `undo` then still reverses the user's own change. */
export async function describeSampleWatches(collection: Collection): Promise<void> {
  // A model, or no classifier at all, may have found other watches than the catalogue does.
  const orders = [
    ...Object.entries(DETAILS).map(
      ([id, patch]) =>
        () =>
          collection.updateWatch(id, patch, 'sample'),
    ),
    ...Object.entries(FAMILY_SHOTS).map(
      ([post, ids]) =>
        () =>
          collection.addToFamilyShot(ids, post, 'sample'),
    ),
  ];
  for (const order of orders) {
    await order().catch((error) => {
      if (!(error instanceof UserError)) throw error;
    });
  }
  await collection.clearAudit();
}
