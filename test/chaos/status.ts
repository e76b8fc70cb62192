import { setTimeout as sleep } from 'node:timers/promises';

/** The 10 s that are promised, and time for a busy machine to make the first call. */
const PATIENCE_MS = 15_000;

const statusOf = async ({ product }) => (await product.gateway('/api/v1/status')).json();

export async function failingParts(stage) {
  const { parts } = await statusOf(stage);
  return Object.entries(parts).flatMap(([name, { state, summary }]) =>
    state === 'failing' ? `${name} is failing: ${summary}` : [],
  );
}

/** Throws unless the status and the metrics soon name `part`, in `words`, and blame none of its victims. */
export async function shows(stage, part, words) {
  const victims = part === 'redis' ? ['brain', 'heartbeat', 'ingest', 'jetstream'] : ['redis', 'heartbeat'];
  for (const start = Date.now(); ; await sleep(250)) {
    const { parts } = await statusOf(stage);
    const { state, summary } = parts[part] ?? {};
    const isNamed = state === 'failing' && words.test(summary) && summary.includes('keeps trying');
    if (isNamed && victims.every((name) => parts[name]?.state !== 'failing')) {
      const metrics = await (await stage.product.gateway('/metrics')).text();
      if (metrics.includes(`wristcheck_part_up{part="${part}"} 0`)) return;
    }
    if (Date.now() - start > PATIENCE_MS)
      throw new Error(`The status does not name ${part} with ${words}:\n${JSON.stringify(parts, null, 2)}`);
  }
}
