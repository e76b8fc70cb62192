import { rmSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { startBluesky } from '#test/support/bluesky.ts';
import { scratchFolder, startProduct } from '#test/support/product.ts';
import { msUntil } from './measure.ts';
import { table } from './report.ts';

const POSTS = 20;
/** Each post reaches the AppView this much later after its event than the last, to meet every phase of the retries. */
const LAG_STEP_MS = 90;

/** How long the front page of the whole product, with no account, takes to show a post and to drop it. */
export async function measureArrival(): Promise<string> {
  const bluesky = await startBluesky();
  const cwd = scratchFolder();
  const product = await startProduct({ ...bluesky.env, HASHTAG_TO_WATCH: 'WristCheck' }, { cwd });
  const shows = async (rkey: string): Promise<boolean> =>
    (await (await fetch(product.galleryUrl)).text()).includes(`/post/${rkey}`);
  try {
    await msUntil(async () => bluesky.jetstream.listeners() > 0 && (await fetch(product.galleryUrl)).ok);
    const arrivals: number[] = [];
    const removals: number[] = [];
    for (let n = 0; n < POSTS; n++) {
      const { uri, rkey } = bluesky.post('ann.test', 'New Seiko SKX007 #WristCheck');
      bluesky.unindexed.add(uri);
      await sleep(n * LAG_STEP_MS);
      bluesky.unindexed.delete(uri);
      arrivals.push(await msUntil(() => shows(rkey)));
      bluesky.delete(uri);
      removals.push(await msUntil(async () => !(await shows(rkey))));
    }
    return table(
      [`The slowest of ${POSTS}`, 'ms'],
      [
        ['From the AppView having a post to the front page showing it', Math.max(...arrivals)],
        ['From a delete on Jetstream to the front page dropping the post', Math.max(...removals)],
      ],
    );
  } finally {
    await product.stop();
    await bluesky.stop();
    rmSync(cwd, { recursive: true, force: true });
  }
}
