import { messageOf } from '../../lib/base/errors.ts';
import type { Picture, Post } from '../../lib/collection/post.ts';
import { GatewayError } from './responses.ts';

// As much of the gateway's answers as the console reads. docs/api.md has the rest.

export interface PartStatus {
  /** `unknown` is the console's own, for a part that it cannot ask about. */
  state: 'ok' | 'off' | 'failing' | 'unknown';
  summary: string;
  lastSuccessAt?: string | null;
}

export interface Watch {
  id: string;
  brand: string | null;
  model: string | null;
  picture: Omit<Picture, 'index'> | null;
}

export interface ReviewItem {
  post: Post;
  watches: Watch[];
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
  parts: Record<string, PartStatus>;
  review: { items: ReviewItem[]; total: number };
  approvals: Approval[];
  changes: AuditEntry[];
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

/** All that the console shows but the chat. */
export async function loadSnapshot(get: <Answer>(path: string) => Promise<Answer>): Promise<Snapshot> {
  const [{ parts }, review, approvals, changes] = await Promise.all([
    get<Pick<Snapshot, 'parts'>>('/api/v1/status'),
    get<Snapshot['review']>('/api/v1/review?limit=30'),
    get<Approval[]>('/v1/runs?status=requires_approval'),
    get<AuditEntry[]>('/api/v1/audit?limit=8'),
  ]);
  return { parts, review, approvals, changes };
}
