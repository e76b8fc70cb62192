import { randomUUID } from 'node:crypto';
import pino from 'pino';
import { afterAll, beforeAll, beforeEach } from 'vitest';
import { chooseBrain } from '../../agent/brains/choose.ts';
import { loadSettings } from '../../lib/config/settings.ts';
import { startModel } from './model.ts';
import { scratchFolder } from './product.ts';
import { useRedis } from './redis.ts';

export const STATS = {
  name: 'stats',
  description: 'Counts posts.',
  parameters: { type: 'object', properties: {} },
};
export const PROFILE = { name: 'lettabot', tags: [], instructions: 'Keep the collection.', readOnly: false };

/**
 * A model, a Redis, and the `server` that `connect(model)` puts in front of the model. Every test has a collection
 * of its own, and so its own agents. `deps(env, files)` gives what a brain is made of; `open` makes one.
 */
export function setUpBrain(connect) {
  const rig = { redis: useRedis() };
  beforeAll(async () => {
    rig.model = await startModel({ models: ['scripted', 'other'] });
    rig.server = await connect(rig.model);
  });
  beforeEach(() => {
    Object.assign(rig.model, { script: () => 'Done.', fault: undefined, apiKey: undefined, requests: [] });
    rig.hashtag = `t${randomUUID().slice(0, 8)}`;
  });
  afterAll(async () => {
    await rig.server.stop?.();
    await rig.model.stop();
  });

  rig.deps = (env, files) => ({
    settings: loadSettings(
      { HASHTAG_TO_WATCH: rig.hashtag, ...rig.server.env, ...env },
      scratchFolder(files),
    ),
    redis: rig.redis.client,
    logger: pino({ level: 'silent' }),
  });
  rig.open = (env, files) => chooseBrain(rig.deps(env, files));
  /** What the model was last shown, as `role: text`. */
  rig.heard = () => rig.model.requests.at(-1).messages.map(({ role, text }) => `${role}: ${text}`);
  return rig;
}

/** One step, with a message or with `[call, content, ok]` results. Adds the `text` that was streamed. */
export async function step(brain, input, request) {
  let text = '';
  const result = await brain.step({
    id: randomUUID(),
    agent: PROFILE,
    memory: [],
    conversation: 'shared',
    tools: [STATS],
    signal: new AbortController().signal,
    input:
      typeof input === 'string'
        ? { message: input }
        : { results: input.map(([{ id, name }, content, ok = true]) => ({ id, name, ok, content })) },
    onDelta: (delta) => (text += delta.text),
    ...request,
  });
  return { ...result, text };
}

/** A reply that the model gives only once `release` is called. */
export function heldReply(reply) {
  const held = {};
  const released = new Promise((resolve) => (held.release = () => resolve(reply)));
  return Object.assign(held, { script: () => released });
}
