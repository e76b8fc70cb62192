import { createInterface } from 'node:readline';
import { SignInRefused } from '../lib/bluesky/session.ts';

const PATIENCE_MS = 5 * 60_000;

/** Asks for the sign-in code that Bluesky has just emailed. */
export async function askCode(identifier: string): Promise<string> {
  process.stderr.write(`Bluesky has emailed a sign-in code for ${identifier}. Code: `);
  // Not as a terminal, so that Ctrl-C stays a signal.
  const lines = createInterface({ input: process.stdin, terminal: false });
  const timer = setTimeout(() => lines.close(), PATIENCE_MS);
  try {
    for await (const line of lines) if (line.trim()) return line.trim();
  } finally {
    clearTimeout(timer);
    lines.close();
  }
  process.stderr.write('\n');
  throw new SignInRefused(
    `No sign-in code was given for ${identifier}. Run "wristcheck login" in a terminal.`,
  );
}

/** For work that may run with nobody there to answer. */
export const askCodeIfAttended = process.stdin.isTTY ? askCode : undefined;
