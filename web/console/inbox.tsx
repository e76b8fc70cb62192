import { type ReactNode, useState } from 'react';
import type { Page } from '../../lib/collection/collection.ts';
import type { InboxRequest } from '../../lib/collection/curate/inbox.ts';
import { paths } from '../../lib/collection/paths.ts';
import { blueskyUrl, type Post } from '../../lib/collection/post.ts';
import { Notice } from '../components/notice.tsx';
import { Picture } from '../components/picture.tsx';
import { numeral } from '../text/counts.ts';
import { KeyButton, Panel, useShortcuts, ViewLink } from './controls.tsx';
import styles from './inbox.module.css';
import { useLive } from './live.ts';
import { toolCall, useMutations } from './mutations.tsx';
import { describe } from './review/post-card.tsx';
import { Markdown, NewTabLink, RelativeTime } from './text.tsx';

type Item = InboxRequest & { post: Post | null };

const SHOWN = 50;
const REASONS = {
  suggested: 'Suggested correction',
  overruled: 'Would replace an operator’s word',
  muted: 'Has a muted word',
};

/** Requests and reports that came by mention. The keys act on the marked one. */
export function Inbox({ reviews }: { reviews: boolean }): ReactNode {
  const { data, error } = useLive<Page<Item>>('/api/v1/inbox', SHOWN);
  const [chosen, choose] = useState(0);
  useShortcuts();
  const { items = [], total = 0 } = data ?? {};
  // Ids rise, so the next request takes the place of one that was answered.
  const current = items.find(({ id }) => id >= chosen) ?? items.at(-1);
  const move = (step: number): void =>
    choose(items.at((items.findIndex(({ id }) => id === current?.id) + step) % items.length)?.id ?? 0);
  const navigation = items.length > 1 && (
    <div className={styles.navigation}>
      <KeyButton look="bare" shortcut="ArrowLeft" onClick={() => move(-1)}>
        Back
      </KeyButton>
      <KeyButton look="bare" shortcut="ArrowRight" onClick={() => move(1)}>
        Skip
      </KeyButton>
    </div>
  );
  return (
    <Panel id="inbox" title="Inbox" aside={navigation}>
      {!data && <p>{error ?? 'Loading…'}</p>}
      {data && total === 0 && (
        <Notice title="Nothing in the inbox">What people ask of the bot, or report to it, waits here.</Notice>
      )}
      {items.map((item) => (
        <Request key={item.id} item={item} isCurrent={item === current} reviews={reviews} />
      ))}
      {total > items.length && <p className={styles.muted}>{numeral(total - items.length)} more follow.</p>}
    </Panel>
  );
}

const reveal = (element: HTMLElement | null): void => element?.scrollIntoView({ block: 'nearest' });

function Request({
  item,
  isCurrent,
  reviews,
}: {
  item: Item;
  isCurrent: boolean;
  reviews: boolean;
}): ReactNode {
  const { run, busy } = useMutations();
  const { id, at, from, text, post, correction } = item;
  const answer = (accept: boolean): unknown =>
    run(toolCall('answerRequests', { ids: [id], accept }), `Request ${id} is still in the inbox.`);
  return (
    <article
      ref={isCurrent ? reveal : undefined}
      className={styles.request}
      aria-label={`Request ${id}`}
      aria-current={isCurrent}
    >
      <p className={styles.muted}>
        {id}. <NewTabLink href={blueskyUrl(item)}>{from.name}</NewTabLink>, <RelativeTime at={at} />
      </p>
      <p className={styles.text} dir="auto">
        {text}
      </p>
      {post && <About post={post} />}
      {correction && (
        <div className={styles.correction}>
          <p className={styles.label}>{REASONS[correction.reason]}</p>
          <Markdown>{correction.summary}</Markdown>
        </div>
      )}
      <div className={styles.answers}>
        {correction && (
          <KeyButton
            look="solid"
            shortcut={isCurrent ? 'A' : undefined}
            disabled={busy}
            onClick={() => answer(true)}
          >
            Accept
          </KeyButton>
        )}
        <KeyButton shortcut={isCurrent ? 'D' : undefined} disabled={busy} onClick={() => answer(false)}>
          Dismiss
        </KeyButton>
        {post && reviews && (
          <ViewLink view={{ name: 'post', id: post.id }}>Correct or remove the post</ViewLink>
        )}
      </div>
    </article>
  );
}

function About({ post }: { post: Post }): ReactNode {
  const picture = post.pictures[post.hero];
  return (
    <div className={styles.post}>
      <div className={styles.picture}>{picture && <Picture picture={picture} sizes="5rem" />}</div>
      <div>
        <p className={styles.muted}>
          <NewTabLink href={paths.post(post.id)}>Post by @{post.author.handle}</NewTabLink>
          {post.meta && `, ${describe(post)}`}
        </p>
        <p dir="auto">{post.text}</p>
      </div>
    </div>
  );
}
