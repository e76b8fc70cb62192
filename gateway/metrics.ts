import type { RequestHandler } from 'express';
import { collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import type { Status } from '../agent/status/status.ts';

const COUNTS = {
  posts: ['wristcheck_posts', 'Posts that the gallery shows.'],
  watches: ['wristcheck_watches', 'Watches in the canonical list.'],
  toReview: ['wristcheck_posts_to_review', 'Posts in the review queue.'],
  toJudge: ['wristcheck_posts_to_judge', 'Posts that wait for the classifier or its model.'],
  activeRuns: ['wristcheck_runs_active', 'Runs that are queued or running.'],
  approvals: ['wristcheck_approvals_waiting', 'Runs that wait for a person.'],
  modelCallsToday: ['wristcheck_model_calls_today', "Model calls taken from today's budget."],
} as const;

export class Metrics {
  readonly #ofProcess = new Registry();

  readonly #requests = new Histogram({
    name: 'wristcheck_gateway_request_duration_seconds',
    help: 'Gateway requests, from arrival to the end of the answer.',
    labelNames: ['method', 'route', 'status'],
    buckets: [0.01, 0.05, 0.25, 1, 5, 20, 60, 300],
    registers: [this.#ofProcess],
  });

  constructor() {
    collectDefaultMetrics({ register: this.#ofProcess });
  }

  readonly timeRequests: RequestHandler = (request, response, next) => {
    const stop = this.#requests.startTimer();
    // The route's pattern, not the path, or every run id would make a new series.
    response.on('close', () =>
      stop({ method: request.method, route: request.route?.path ?? 'other', status: response.statusCode }),
    );
    next();
  };

  render(status: Status): Promise<string> {
    return Registry.merge([gaugesOf(status), this.#ofProcess]).metrics();
  }
}

/** Made anew for each scrape, so that what cannot be read is absent rather than stale. */
function gaugesOf({ parts, counts }: Status): Registry {
  const registry = new Registry();
  const gauge = (name: string, help: string, ...labelNames: string[]): Gauge =>
    new Gauge({ name, help, labelNames, registers: [registry] });

  const up = gauge(
    'wristcheck_part_up',
    '1 while a part works, 0 while it fails. Absent when it is off.',
    'part',
  );
  const succeeded = gauge('wristcheck_last_success_timestamp_seconds', 'When a part last succeeded.', 'part');
  const failure = gauge(
    'wristcheck_part_failure_info',
    'Present while a part fails, with what to do.',
    'part',
    'advice',
  );
  for (const [part, { state, advice, lastSuccessAt }] of Object.entries(parts)) {
    if (state !== 'off') up.set({ part }, Number(state === 'ok'));
    if (advice) failure.set({ part, advice }, 1);
    if (lastSuccessAt) succeeded.set({ part }, Date.parse(lastSuccessAt) / 1000);
  }
  for (const [count, [name, help]] of Object.entries(COUNTS)) {
    if (counts[count] !== undefined) gauge(name, help).set(counts[count]);
  }
  return registry;
}
