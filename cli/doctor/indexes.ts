import { messageOf } from '../../lib/base/errors.ts';
import type { Context } from '../context.ts';
import { type Finding, ok, warning } from './finding.ts';

/** Comparing reads every record, which above this takes longer than a quick check should. */
const MOST_RECORDS = 20_000;
const ADVICE = 'Pages, search or counts may be wrong. Run `wristcheck reindex`.';

export async function checkIndexes({ collection }: Context): Promise<Finding[]> {
  try {
    const { records, agree } = await collection.indexSizes();
    if (records === 0 && agree) return [];
    if (records > MOST_RECORDS) {
      if (!agree) return [warning('Indexes', `Their sizes do not agree. ${ADVICE}`)];
      return [ok('Indexes', 'their sizes agree; `wristcheck reindex --dry-run` compares every entry')];
    }
    const { faults } = await collection.reindex({ dryRun: true });
    if (faults === 0) return [ok('Indexes', 'they agree with the stored posts')];
    return [warning('Indexes', `Entries that do not agree with the stored posts: ${faults}. ${ADVICE}`)];
  } catch (error) {
    return [warning('Indexes', `They could not be compared with the stored posts: ${messageOf(error)}`)];
  }
}
