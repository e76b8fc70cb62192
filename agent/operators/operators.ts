import { hash, randomBytes } from 'node:crypto';
import type { Redis } from 'ioredis';
import { UserError } from '../../lib/base/errors.ts';
import type { Settings } from '../../lib/config/settings.ts';
import { agentKeys } from '../keys.ts';
import { ANYONE, type Caller, FIRST_OWNER, HEARTBEAT, may } from './callers.ts';

export const OPERATOR_ROLES = ['owner', 'moderator'] as const;

const ID_PREFIX = 'operator:';
const KEY_PREFIX = 'wck_';
/** With no `@` or comma, a name cannot pass for an account or an approval in the audit log. */
const NAME = /^[\p{L}\p{N}][\p{L}\p{M}\p{N} ._'’-]{0,63}$/u;
/** The audit log's other actors. */
const RESERVED = [
  FIRST_OWNER.name,
  HEARTBEAT.name,
  ANYONE.name,
  'console',
  'cli',
  'redis-cli',
  'import',
  'weekly round-up',
];

export interface Operator extends Caller {
  role: (typeof OPERATOR_ROLES)[number];
  addedAt: string;
  /** A key is 256 random bits, so a fast hash is enough. */
  keyHash: string;
}

const tidy = (name: string): string => name.trim().replace(/\s+/g, ' ').normalize();
const fieldOf = (name: string): string => tidy(name).toLowerCase();

export function isNamed({ id }: Pick<Caller, 'id'>): boolean {
  return id.startsWith(ID_PREFIX);
}

/** Tells a named operator's key from any other, with no look in Redis. */
export function looksLikeKey(key: string): boolean {
  return key.startsWith(KEY_PREFIX);
}

/** The named operators. Nothing is cached, so a change holds at once on every replica. */
export class Operators {
  readonly #key: string;
  readonly #redis: Redis;
  readonly #settings: Pick<Settings, 'namespace' | 'operatorDids'>;

  constructor(redis: Redis, settings: Pick<Settings, 'namespace' | 'operatorDids'>) {
    this.#redis = redis;
    this.#settings = settings;
    this.#key = agentKeys(settings.namespace).operators;
  }

  /** Oldest first. */
  async list(): Promise<Operator[]> {
    const operators: Operator[] = (await this.#redis.hvals(this.#key)).map((json) => JSON.parse(json));
    return operators.sort((a, b) => a.addedAt.localeCompare(b.addedAt));
  }

  /** Gives the key, which cannot be read again. */
  async add({
    name: given,
    role,
    did,
  }: Pick<Operator, 'name' | 'role' | 'did'>): Promise<Operator & { key: string }> {
    const name = tidy(given);
    if (!NAME.test(name))
      throw new UserError(
        "A name starts with a letter or a digit, and has up to 64 of those, spaces and . _ ' -",
      );
    if (RESERVED.includes(fieldOf(name)))
      throw new UserError(`The audit log uses "${name}" already. Choose another name.`);
    const holder = did && (await this.list()).find((each) => each.did === did);
    if (holder) throw new UserError(`${did} is the account of ${holder.name} already.`);
    if (did && this.#settings.operatorDids.includes(did) && !may({ role }, 'administer'))
      throw new UserError(`${did} is in OPERATOR_DIDS, which makes it an owner. Take it out of there first.`);

    const key = KEY_PREFIX + randomBytes(32).toString('hex');
    // Random, so that a name that is given again inherits no session, run or conversation.
    const id = ID_PREFIX + randomBytes(8).toString('hex');
    const operator = { id, name, role, did, addedAt: new Date().toISOString(), keyHash: hash('sha256', key) };
    if (!(await this.#redis.hsetnx(this.#key, fieldOf(name), JSON.stringify(operator))))
      throw new UserError(`${name} is an operator already. For a new key or role, revoke them first.`);
    return { ...operator, key };
  }

  async revoke(name: string): Promise<Operator> {
    const all = await this.list();
    const operator = all.find((each) => fieldOf(each.name) === fieldOf(name));
    if (!operator) {
      const known = all[0] ? ` There are: ${all.map((each) => each.name).join(', ')}.` : '';
      throw new UserError(`There is no operator "${name}".${known}`);
    }
    await this.#redis.hdel(this.#key, fieldOf(name));
    return operator;
  }

  withKey(key: string): Promise<Caller | undefined> {
    const keyHash = hash('sha256', key);
    return this.#find((each) => each.keyHash === keyHash);
  }

  withId(id: string): Promise<Caller | undefined> {
    return this.#find((each) => each.id === id);
  }

  /** The operator who speaks through a Bluesky account. One of OPERATOR_DIDS who has no name gets `otherName`. */
  async withAccount(did: string, otherName: string): Promise<Caller | undefined> {
    const named = await this.#find((each) => each.did === did);
    if (!this.#settings.operatorDids.includes(did)) return named;
    return { id: did, role: 'owner', name: named?.name ?? otherName, did };
  }

  /** Whether a caller has lost their authority since a request or a run of theirs began. */
  async isRevoked(caller: Caller): Promise<boolean> {
    if (isNamed(caller)) return !(await this.withId(caller.id));
    return (
      caller.id === caller.did && may(caller, 'moderate') && !this.#settings.operatorDids.includes(caller.id)
    );
  }

  async #find(matches: (operator: Operator) => boolean): Promise<Caller | undefined> {
    const found = (await this.list()).find(matches);
    return found && { id: found.id, role: found.role, name: found.name, did: found.did };
  }
}
