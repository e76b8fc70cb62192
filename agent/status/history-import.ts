import type { AccountImport } from '../../lib/ingest/history-import.ts';
import { counted } from '../replies/markdown.ts';

const names = new Intl.ListFormat('en');

/** What matters most first. */
const PHASES = ['running', 'failed', 'offered', 'done'] as const;

export interface ImportStatus {
  phase: (typeof PHASES)[number];
  handles: string[];
  read: number;
  stored: number;
  summary: string;
  /** Why it fails, if it does. */
  error?: string;
}

/** The import of older posts as one state, in words for a person. Null when none is offered or was made. */
export function importStatus(all: AccountImport[]): ImportStatus | null {
  const phase = PHASES.find((each) => all.some((account) => account.phase === each));
  if (!phase) return null;
  const accounts = all.filter((account) => account.phase === phase);
  const handles = accounts.map(({ handle }) => handle);
  const read = accounts.reduce((sum, account) => sum + account.read, 0);
  const stored = accounts.reduce((sum, account) => sum + account.stored, 0);
  const posts = `older posts of ${names.format(handles)}`;
  const counts = `${counted(read, 'post')} read, ${stored} stored`;
  const summary = {
    running: `Importing the ${posts}: ${counts} so far.`,
    failed: `The ${posts} could not be imported.`,
    offered: `The ${posts} are not here yet. To fetch them, say "import history".`,
    done: `Imported the ${posts}: ${counts}.`,
  }[phase];
  return { phase, handles, read, stored, summary, error: accounts.find(({ error }) => error)?.error };
}
