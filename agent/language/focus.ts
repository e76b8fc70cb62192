import type { Redis } from 'ioredis';
import { Unclear } from '../errors.ts';
import type { AgentKeys } from '../keys.ts';
import type { ToolCommand, TurnRequest } from '../turn.ts';

const KEPT_SECONDS = 30 * 60;

/** What the last reply was about, in the order that it listed them: what "it" and "the second" mean. */
export interface Focus {
  posts?: string[];
  watches?: string[];
  /** `posts` begin the results of this search, or the numbered list of held posts. "Them" means all. */
  search?: string | undefined;
  numbered?: true;
  /** What was asked, for "and last year?". */
  question?: string;
  /** An order that waits to hear which of some posts or watches its `reference` means. */
  pending?: {
    command: ToolCommand;
    reference: string;
    subject?: string;
    posts?: string[];
    watches?: string[];
  };
}

/** An order that asked "Which one?" waits for the answer, and "it" stays what it was. */
export function focusAfter(error: unknown, command: ToolCommand, request: TurnRequest, focus?: Focus): Focus {
  if (!(error instanceof Unclear) || !error.reference) return {};
  const { posts, watches } = error.candidates;
  const { subject = focus?.pending?.subject } = request;
  const candidates = { posts: posts?.map(({ id }) => id), watches: watches?.map(({ id }) => id) };
  return { ...focus, pending: { command, reference: error.reference, subject, ...candidates } };
}

/** Each person's focus, in each chat. */
export class FocusStore {
  readonly #redis: Redis;
  readonly #keys: AgentKeys;

  constructor(redis: Redis, keys: AgentKeys) {
    this.#redis = redis;
    this.#keys = keys;
  }

  async read(request: TurnRequest): Promise<Focus> {
    return JSON.parse((await this.#redis.get(this.#key(request))) ?? '{}');
  }

  async write(request: TurnRequest, focus: Focus): Promise<void> {
    await this.#redis.set(this.#key(request), JSON.stringify(focus), 'EX', KEPT_SECONDS);
  }

  #key({ channel, chat, client, caller }: TurnRequest): string {
    return this.#keys.focus(JSON.stringify([channel, chat, client, caller.name]));
  }
}
