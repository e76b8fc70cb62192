import { setTimeout as sleep } from 'node:timers/promises';
import { seeded } from '../../lib/base/random.ts';
import { FAULTS } from './faults.ts';
import { openLedger } from './ledger.ts';
import { setStage } from './stage.ts';
import { failingParts } from './status.ts';

const PATIENCE_MS = 180_000;

/** `count` faults in a seeded order. Every kind comes once before any comes twice. */
export function drawFaults(seed, count) {
  const random = seeded(seed);
  const drawn = [];
  while (drawn.length < count) {
    const shuffled = Object.keys(FAULTS).map((name) => ({ name, place: random() }));
    drawn.push(...shuffled.sort((a, b) => a.place - b.place).map(({ name }) => name));
  }
  return drawn.slice(0, count);
}

/**
 * Strikes with each fault in turn while users post, chat and mention the bot, and waits for the product to owe
 * them nothing, with a clear status.
 * Throws, with the product's log, if it does not get there by itself.
 */
export async function runChaos(seed, faults, onRecovery = () => undefined) {
  const random = seeded(seed);
  const stage = await setStage();
  const ledger = openLedger(stage, random);
  const traffic = () => {
    for (let made = 0; made < 3; made++) ledger.publish();
    ledger.correctByMention();
    return ledger.correctByChat();
  };

  async function recover(name) {
    const start = Date.now();
    // The status must clear first, since checking the debts sends the agent a message.
    const outstanding = async () => {
      const failing = await failingParts(stage);
      return failing.length > 0 ? failing : ledger.debts();
    };
    for (let debts = await outstanding(); debts.length > 0; debts = await outstanding()) {
      if (stage.product.child.exitCode !== null || Date.now() - start > PATIENCE_MS) {
        const log = (stage.log + stage.product.stderr).slice(-6000);
        throw new Error(
          `After "${name}" with seed ${seed}:\n${debts.slice(0, 10).join('\n')}\n\nThe log ends:\n${log}`,
        );
      }
      await sleep(250);
    }
    return Date.now() - start;
  }

  try {
    await stage.start();
    await traffic();
    await recover('the start');
    for (const name of faults) {
      await FAULTS[name]({ stage, ledger, traffic, upTo: (ms) => random() * ms });
      onRecovery(name, await recover(name));
    }
    const { changed } = await stage.collection.rebuildCanonical();
    if (changed > 0)
      throw new Error(`With seed ${seed}, a rebuild changed ${changed} rows of the canonical list.`);
    const { faults: wrong } = await stage.collection.reindex({ dryRun: true });
    if (wrong > 0) throw new Error(`With seed ${seed}, ${wrong} entries of the indexes are wrong.`);
    return ledger.totals();
  } finally {
    await stage.close();
  }
}
