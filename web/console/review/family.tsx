import type { ReactNode } from 'react';
import type { Post } from '../../../lib/collection/post.ts';
import { type Watch, watchName } from '../../../lib/collection/watch.ts';
import { Icon } from '../../components/icon.tsx';
import { toolCall, useMutations } from '../mutations.tsx';
import pickerStyles from '../watch-picker.module.css';
import { OptionLabel, WatchPicker, watchOption } from '../watch-picker.tsx';
import styles from './post-card.module.css';

/** The watches in a family shot, to add to and take from. */
export function FamilyMembers({ post, watches }: { post: Post; watches: Watch[] | undefined }): ReactNode {
  const { decide, busy } = useMutations();
  const isMember = ({ id }: Watch): boolean => post.watchIds.includes(id);
  const change = (watch: Watch, mode: 'family' | 'leave-family'): unknown =>
    decide(toolCall('movePosts', { posts: [post.id], to: watch.id, mode }), 'The family shot is as it was.');
  const others = watches?.filter((watch) => !isMember(watch));
  return (
    <>
      <fieldset className={styles.watches} disabled={busy}>
        <legend className={styles.label}>In this family shot</legend>
        {post.watchIds.length === 0 && <p className={styles.muted}>No watch is named yet.</p>}
        {watches?.filter(isMember).map((watch) => (
          <button
            key={watch.id}
            className={pickerStyles.option}
            type="button"
            aria-label={`Take out ${watchName(watch)}`}
            onClick={() => change(watch, 'leave-family')}
          >
            <OptionLabel name={watchName(watch)} picture={watch.cover.picture} />
            <Icon name="close" size={14} />
          </button>
        ))}
      </fieldset>
      <WatchPicker
        label="Add a watch"
        options={others?.map((watch) => watchOption(watch, () => change(watch, 'family')))}
      />
    </>
  );
}
