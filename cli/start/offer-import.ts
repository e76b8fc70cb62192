import { spawnSync } from 'node:child_process';
import { importStatus } from '../../agent/status/history-import.ts';
import type { HistoryImport } from '../../lib/ingest/history-import.ts';
import { askWithin } from '../ask.ts';
import type { Facts } from './banner.ts';

const ANSWER_TIMEOUT_MS = 2 * 60_000;

export async function historyFacts(history: HistoryImport): Promise<Facts> {
  const { phase, summary = '' } = importStatus(await history.accounts()) ?? {};
  return phase && phase !== 'done' ? { History: summary } : {};
}

/** Asks a person at the terminal. With no answer, the offer stands. */
export async function askToImport(history: HistoryImport): Promise<void> {
  const status = importStatus(await history.accounts());
  if (status?.phase !== 'offered' || !isAttended()) return;
  const question = `\nImport the older posts of ${status.handles.join(', ')} now? [y/n] `;
  const answer = (await askWithin(question, ANSWER_TIMEOUT_MS)) ?? '';
  if (/^y(es)?$/i.test(answer)) await history.start();
  else if (/^no?$/i.test(answer)) await history.stop();
}

/** A background job that reads its terminal is suspended, server and all. `ps` marks the foreground with +. */
function isAttended(): boolean {
  if (!process.stdin.isTTY || !process.stderr.isTTY) return false;
  return String(spawnSync('ps', ['-o', 'stat=', '-p', `${process.pid}`]).stdout).includes('+');
}
