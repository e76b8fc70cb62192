import { Forbidden } from '../errors.ts';

const ALL = [
  /** What the gallery shows anyone. */
  'read',
  /** Say what posts show, and describe watches. Without `moderate`, only one's own. */
  'correct',
  /** Store the posts that a search found, and have them classified. */
  'ingest',
  /** See what the gallery does not show: status, the audit log, hidden posts, the cause of a failure. */
  'inspect',
  /** Act on anyone's posts: correct, remove, block, mute, hold and release. */
  'moderate',
  /** Private notes, memory and house rules, and the conversations and runs that may hold them. */
  'private',
  /** Change how the gallery runs, reclassify it in bulk, and post as the bot. */
  'administer',
] as const;
export type Permission = (typeof ALL)[number];

/** Who may do what. Everything else asks `may`, and never for a role. */
const PERMISSIONS = {
  owner: ALL,
  moderator: ['read', 'correct', 'ingest', 'inspect', 'moderate'],
  author: ['read', 'correct'],
  heartbeat: ['ingest'],
  public: ['read'],
} satisfies Record<string, readonly Permission[]>;
export type Role = keyof typeof PERMISSIONS;

/** Who a turn acts for. A message between agents keeps its first caller. */
export interface Caller {
  /** The same for one person by every way in. Runs, conversations and changes belong to it. */
  id: string;
  role: Role;
  /** The actor in the audit log: `ann`, `api`, `console`, `@ann.example.com`. */
  name: string;
  /** The Bluesky account behind "my watches". */
  did?: string;
}

/** Whoever has the key in LETTABOT_API_KEY or DATA_DIR. */
export const FIRST_OWNER: Caller = { id: 'first-key', role: 'owner', name: 'api' };
export const HEARTBEAT: Caller = { id: 'heartbeat', role: 'heartbeat', name: 'heartbeat' };
export const ANYONE: Caller = { id: 'anyone', role: 'public', name: 'anyone' };

export function permissionsOf({ role }: Pick<Caller, 'role'>): readonly Permission[] {
  return PERMISSIONS[role];
}

export function may(caller: Pick<Caller, 'role'>, ...permissions: Permission[]): boolean {
  return permissions.every((permission) => permissionsOf(caller).includes(permission));
}

/** Throws `Forbidden`, which says who may. */
export function demand(caller: Caller, ...permissions: Permission[]): void {
  if (may(caller, ...permissions)) return;
  throw new Forbidden(
    `Only ${may({ role: 'moderator' }, ...permissions) ? 'an operator' : 'an owner'} may do that.`,
  );
}

/** The account to whose own posts and watches a caller's corrections are limited, if they are. */
export function limitedTo(caller: Caller): string | undefined {
  return may(caller, 'correct') && !may(caller, 'moderate') ? caller.id : undefined;
}

export function isHeartbeat({ id }: Caller): boolean {
  return id === HEARTBEAT.id;
}

/** In format 1 a caller had no id, and every operator was an owner. */
export function upgradeCaller(
  stored: Caller | { role: Role | 'operator'; name: string; did?: string },
): Caller {
  if ('id' in stored) return stored;
  const { role, name, did } = stored;
  return role === 'operator'
    ? { ...FIRST_OWNER, id: did ?? FIRST_OWNER.id, name, did }
    : { id: did ?? name, role, name, did };
}
