import { randomInt } from 'node:crypto';
import { openCollection } from '../../lib/collection/collection.ts';

const ALPHABET = 'abcdefghijklmnopqrstuvwxyz234567';
const letters = (length) => Array.from({ length }, () => ALPHABET[randomInt(32)]).join('');

export const newId = (start = `3m${letters(5)}`) => start + letters(13 - start.length);

/** An operator's view of a running product: its chat and its runs. */
export function operatorOf(product) {
  const get = async (path) => (await product.gateway(path)).json();
  const run = (id) => get(`/v1/runs/${id}`);
  return {
    get,
    run,
    post: (path, json = {}) => product.gateway(path, { json }),
    /** Gives `{ reply, runId, status, usage }`. A failed turn's reply is its error. */
    async say(content, { agent, chat, client, history = [] } = {}) {
      const response = await product.gateway('/v1/chat/completions', {
        json: { model: agent, messages: [...history, { role: 'user', content }] },
        headers: {
          ...(client && { 'user-agent': client }),
          'x-stainless-retry-count': '0',
          ...(chat && { 'x-openwebui-chat-id': chat }),
        },
      });
      const { choices, error, usage } = await response.json();
      const runId = response.headers.get('x-run-id');
      const { status } = await run(runId);
      return { reply: choices?.[0].message.content ?? error.message, runId, status, usage };
    },
    /** Gives the run's id at once. */
    async begin(message, agent) {
      return (await (await product.gateway('/api/v1/chat/async', { json: { message, agent } })).json())
        .run_id;
    },
    /** A run's events, once it has stopped. */
    async events(id, after = 0) {
      const stream = await (await product.gateway(`/v1/runs/${id}/stream?starting_after=${after}`)).text();
      return [...stream.matchAll(/^data: (\{.*)$/gm)].map(([, json]) => JSON.parse(json));
    },
  };
}

export const textOf = (events) => events.map((event) => event.content ?? '').join('');

/** The collection behind a product, with `add` to put a judged post in it. */
export function shelfOf(redis) {
  const collection = openCollection(redis.client, '');
  let lastAt = 0;
  async function add(fields = {}) {
    lastAt = Math.max(lastAt + 1, Date.now());
    const {
      id = newId(),
      by = 'ann',
      text = 'On the wrist today',
      pictures = 1,
      at = lastAt,
      ...meta
    } = fields;
    const author = { did: `did:web:${by}.example`, handle: `${by}.example`, displayName: by };
    const picture = (index) => {
      const url = `https://cdn.example/${id}-${index}.jpg`;
      return { index, fullsize: url, thumb: url, alt: '' };
    };
    const createdAt = new Date(at).toISOString();
    const uri = `at://${author.did}/app.bsky.feed.post/${id}`;
    const all = Array.from({ length: pictures }, (_, index) => picture(index));
    const watch = meta.kind
      ? { brand: null, model: null }
      : { kind: 'unique-watch', brand: 'Seiko', model: id };
    const verdict = {
      ...watch,
      references_post_id: null,
      confidence: 0.9,
      classified_at: createdAt,
      ...meta,
    };
    // In one write, or the product's backlog job could classify the post first.
    const post = { uri, author, text, pictures: all, createdAt, sortAt: Date.parse(createdAt) };
    await collection.store([post], (stored) => stored.map(({ id }) => ({ id, verdict })));
    return id;
  }
  const addMany = (count) => Promise.all(Array.from({ length: count }, () => add()));
  async function kindOf(id) {
    const post = await collection.post(id);
    return post ? (post.meta?.kind ?? 'unclassified') : 'gone';
  }
  return { collection, add, addMany, kindOf };
}

export const call = (name, args = {}) => ({ calls: [{ name, arguments: args }] });
export const together = (...steps) => ({ calls: steps.flatMap((step) => step.calls) });

/**
 * A model's script by topic. When the last message begins with a topic, the model takes that topic's steps in
 * order, and repeats the last. A step is a reply, or a function of the tools' results so far and the request.
 */
export function byTopic(topics) {
  return (request) => {
    const asked = request.messages.findLastIndex(({ role }) => role === 'user');
    const words = request.messages[asked].text.replace(/^\[Message from.*\n/, '');
    const steps = Object.entries(topics).find(([topic]) => words.startsWith(topic))?.[1] ?? ['Noted.'];
    const since = request.messages.slice(asked + 1);
    const results = since.filter(({ role }) => role === 'tool').map(({ text }) => JSON.parse(text));
    const step = steps[Math.min(since.filter(({ calls }) => calls?.length).length, steps.length - 1)];
    return typeof step === 'function' ? step(results, request) : step;
  };
}

/** A step that holds the model until `release(reply)`. `reached` resolves when the model gets there. */
export function gate() {
  const held = {};
  const released = new Promise((resolve) => (held.release = resolve));
  held.reached = new Promise((resolve) => {
    held.step = () => {
      resolve();
      return released;
    };
  });
  return held;
}

/** Adds a named operator by the command line, and gives `operatorOf` the product as they reach it, with their `key`. */
export async function addOperator(product, name, role, ...options) {
  const { stdout, stderr } = await product.cli([
    'operators',
    'add',
    name,
    '--role',
    role,
    '--json',
    ...options,
  ]);
  if (!stdout) throw new Error(stderr);
  const { key } = JSON.parse(stdout);
  const gateway = (path, { headers, ...init } = {}) =>
    product.gateway(path, { ...init, headers: { authorization: `Bearer ${key}`, ...headers } });
  return { ...operatorOf({ gateway }), gateway, key };
}
