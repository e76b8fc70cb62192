import { messageOf } from '../../lib/base/errors.ts';
import type { Page } from '../../lib/collection/collection.ts';
import type { Picture, Post } from '../../lib/collection/post.ts';
import type { Watch, WatchName } from '../../lib/collection/watch.ts';
import type { Caller } from './caller.ts';
import { GatewayError } from './responses.ts';

// As much of the gateway's answers as the console reads. docs/api.md has the rest.

export interface PartStatus {
  /** `unknown` is the console's own, for a part that it cannot ask about. */
  state: 'ok' | 'off' | 'failing' | 'unknown';
  summary: string;
  lastSuccessAt?: string | null;
  /** Of the import alone. */
  phase?: 'offered' | 'running' | 'failed' | 'done';
  handles?: string[];
}

export interface ReviewItem {
  post: Post;
  watches: (WatchName & { watch_id: string; picture: Picture | null; confidence: number | null })[];
}

export type Photo = Post & { doubtful: boolean };

export interface WatchDetails {
  watch: Watch;
  privateNotes: string | null;
}

export interface Approval {
  id: string;
  caller: string;
  message: string;
  approval: { summary: string; expires_at: string } | null;
}

export interface AuditEntry {
  id: string;
  at: string;
  actor: string;
  summary: string;
  changes: { before: string; after: string }[];
  posts: { id: string; handle: string | null; shown: boolean }[];
  undoable: boolean;
}

export interface Snapshot {
  caller: Caller;
  parts: Record<string, PartStatus>;
  review: Page<ReviewItem>;
  approvals: Approval[];
  changes: AuditEntry[];
  counts: Record<string, number>;
  /** Differs when posts or watches have changed. */
  version: string;
}

/** Why there is no fresh snapshot. */
export interface Outage {
  message: string;
  ofRedis: boolean;
}

export function outageOf(error: unknown): Outage {
  return {
    message: messageOf(error),
    ofRedis: error instanceof GatewayError && Boolean(error.code?.startsWith('redis_')),
  };
}

/** What the console knows: the last snapshot that it got, and why that is out of date, if it is. */
export interface ConsoleState {
  snapshot: Snapshot | null;
  outage: Outage | null;
}

type Get = <Answer>(path: string) => Promise<Answer>;

const LARGEST_PAGE = 100;
/** The review queue is read this much at a time. */
export const REVIEW_STEP = 30;

/** The first `count` items of a list. */
export async function loadPages<Item>(get: Get, path: string, count: number): Promise<Page<Item>> {
  const page = (offset: number): Promise<Page<Item>> =>
    get(
      `${path}${path.includes('?') ? '&' : '?'}offset=${offset}&limit=${Math.min(count - offset, LARGEST_PAGE)}`,
    );
  const { items, total } = await page(0);
  const length = Math.ceil(Math.min(count, total) / LARGEST_PAGE) - 1;
  const rest = await Promise.all(Array.from({ length }, (_, n) => page((n + 1) * LARGEST_PAGE)));
  // A change between two calls can push an item into both.
  const unique = new Map(
    [...items, ...rest.flatMap((each) => each.items)].map((item) => [JSON.stringify(item), item]),
  );
  return { items: [...unique.values()], total };
}

/** What the overview shows but the chat, and what every view needs. */
export async function loadSnapshot(get: Get, reviewCount = REVIEW_STEP): Promise<Snapshot> {
  const [caller, { parts, counts }, review, approvals, changes] = await Promise.all([
    get<Caller>('/api/v1/session'),
    get<Pick<Snapshot, 'parts' | 'counts'>>('/api/v1/status'),
    loadPages<ReviewItem>(get, '/api/v1/review', reviewCount),
    get<Approval[]>('/v1/runs?status=requires_approval'),
    get<AuditEntry[]>('/api/v1/audit?limit=8'),
  ]);
  const version = [
    changes[0]?.id,
    counts.posts,
    counts.watches,
    counts.toJudge,
    counts.held,
    counts.inbox,
    review.total,
  ].join();
  return { caller, parts, review, approvals, changes, counts, version };
}
