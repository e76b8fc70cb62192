import { once } from 'node:events';
import { Agent, type IncomingMessage, request as send } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { InvalidArgumentError } from 'commander';

const agent = new Agent({ keepAlive: true, maxSockets: 1 });

export const UNCACHED = { 'cache-control': 'no-cache' };

interface Effort {
  requests: number;
  /** Sampling stops after this long, once each request has five samples. */
  ms: number;
}

export function median(samples: number[]): number {
  return samples.toSorted((a, b) => a - b)[Math.floor(samples.length / 2)] ?? Number.NaN;
}

export async function timed(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** One request, timed to its last byte. A rate limit is waited out, and not timed. With a body, it is a PUT. */
export async function request(
  url: string,
  headers: Record<string, string> = {},
  sent?: Buffer,
): Promise<{ ms: number; body: Buffer }> {
  const start = performance.now();
  const outgoing = send(url, { agent, headers, method: sent ? 'PUT' : 'GET' }).end(sent);
  const [response] = (await once(outgoing, 'response')) as [IncomingMessage];
  const body = await buffer(response);
  if (response.statusCode === 200) return { ms: performance.now() - start, body };
  if (response.statusCode !== 429)
    throw new Error(`${url} answered ${response.statusCode}: ${body.subarray(0, 200)}`);
  await sleep(Number(response.headers['retry-after'] ?? 5) * 1000);
  return request(url, headers);
}

/**
 * The median of each request in milliseconds, without the first third of its samples, which warm the server.
 * The requests take turns, so that a machine's slow spell falls on all alike.
 */
export async function latencies(
  requests: [url: string, headers?: Record<string, string>][],
  effort: Effort,
): Promise<number[]> {
  const samples = requests.map((): number[] => []);
  const end = performance.now() + effort.ms;
  for (let round = 0; round < effort.requests && (round < 5 || performance.now() < end); round++) {
    for (const [at, [url, headers]] of requests.entries())
      samples[at]?.push((await request(url, headers)).ms);
  }
  return samples.map((times) => median(times.slice(Math.floor(times.length / 3))));
}

export async function msUntil(condition: () => Promise<unknown>): Promise<number> {
  const started = performance.now();
  while (!(await condition())) {
    if (performance.now() - started > 60_000) throw new Error(`Waited a minute for ${condition}`);
    await sleep(20);
  }
  return performance.now() - started;
}

export function wholeNumber(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Give a whole number above 0.');
  return Number(text);
}
