import { once } from 'node:events';
import { Agent, get, type IncomingMessage } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { InvalidArgumentError } from 'commander';

const agent = new Agent({ keepAlive: true, maxSockets: 1 });

export interface Effort {
  requests: number;
  /** Sampling stops after this long, once there are five samples. */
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

/** One request, timed to its last byte. A rate limit is waited out, and not timed. */
export async function request(
  url: string,
  headers: Record<string, string> = {},
): Promise<{ ms: number; body: Buffer }> {
  const start = performance.now();
  const [response] = (await once(get(url, { agent, headers }), 'response')) as [IncomingMessage];
  const body = await buffer(response);
  if (response.statusCode === 200) return { ms: performance.now() - start, body };
  if (response.statusCode !== 429)
    throw new Error(`${url} answered ${response.statusCode}: ${body.subarray(0, 200)}`);
  await sleep(Number(response.headers['retry-after'] ?? 5) * 1000);
  return request(url, headers);
}

/** The median in milliseconds on one connection, without the first third of the samples, which warm the server. */
export async function latency(
  url: string,
  effort: Effort,
  headers?: Record<string, string>,
): Promise<number> {
  const samples: number[] = [];
  let spent = 0;
  while (samples.length < effort.requests && (samples.length < 5 || spent < effort.ms)) {
    const { ms } = await request(url, headers);
    samples.push(ms);
    spent += ms;
  }
  return median(samples.slice(Math.floor(samples.length / 3)));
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
