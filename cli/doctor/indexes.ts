import { messageOf } from '../../config/problem.ts';
import type { Context } from '../context.ts';
import { type Finding, ok, warning } from './finding.ts';

/** Comparing reads every record, which above this takes longer than a quick check should. */
const MOST_RECORDS = 50_000;

export async function checkIndexes({ collection }: Context): Promise<Finding[]> {
  try {
    const records = await collection.recordCount();
    if (records === 0) return [];
    if (records > MOST_RECORDS)
      return [
        ok('Indexes', `not compared above ${MOST_RECORDS} posts: \`wristcheck reindex --dry-run\` does that`),
      ];
    const { faults } = await collection.reindex({ dryRun: true });
    if (faults === 0) return [ok('Indexes', 'they agree with the stored posts')];
    const advice = 'Pages, search or counts may be wrong. Run `wristcheck reindex`.';
    return [warning('Indexes', `Entries that do not agree with the stored posts: ${faults}. ${advice}`)];
  } catch (error) {
    return [warning('Indexes', `They could not be compared with the stored posts: ${messageOf(error)}`)];
  }
}
