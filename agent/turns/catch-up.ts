import type { Redis } from 'ioredis';
import { DAY_SECONDS } from '../../lib/base/durations.ts';
import type { Settings } from '../../lib/config/settings.ts';
import { agentKeys } from '../keys.ts';
import type { RunOrigin } from '../runs/run.ts';

const KEPT_EXCHANGES = 8;
const KEPT_SECONDS = DAY_SECONDS;
const RESULT_CHARACTERS = 1500;

export interface AnsweredCommand {
  said: string;
  result: string;
}

/** What code answered in a conversation since its model last spoke, so that "no, the other one" still makes sense. */
export class CatchUp {
  readonly #redis: Redis;
  readonly #settings: Pick<Settings, 'namespace'>;

  constructor(redis: Redis, settings: Pick<Settings, 'namespace'>) {
    this.#redis = redis;
    this.#settings = settings;
  }

  /** Posts' own words are left out: hearing of a command is not reading posts. */
  async add(run: RunOrigin, said: string, data: unknown): Promise<void> {
    const json = JSON.stringify(data, (field, value) => (field === 'untrusted' ? undefined : value));
    const exchange: AnsweredCommand = { said, result: json.slice(0, RESULT_CHARACTERS).toWellFormed() };
    const key = this.#key(run);
    await this.#redis
      .multi()
      .rpush(key, JSON.stringify(exchange))
      .ltrim(key, -KEPT_EXCHANGES, -1)
      .expire(key, KEPT_SECONDS)
      .exec();
  }

  async read(run: RunOrigin): Promise<AnsweredCommand[]> {
    return (await this.#redis.lrange(this.#key(run), 0, -1)).map((json) => JSON.parse(json));
  }

  /** Drops only what the model has heard: more commands may have been answered while it thought. */
  async drop(run: RunOrigin, heard: AnsweredCommand[]): Promise<void> {
    await Promise.all(heard.map((exchange) => this.#redis.lrem(this.#key(run), 1, JSON.stringify(exchange))));
  }

  #key({ agent, conversation }: RunOrigin): string {
    return agentKeys(this.#settings.namespace).catchUp(agent, conversation);
  }
}
