import { z } from 'zod';
import type { AuditEntry } from '../../lib/collection/collection.ts';
import { bullets, escapeMarkdown, shorten } from '../replies/markdown.ts';
import { defineTool } from './tool.ts';

const DETAIL_CHARACTERS = 80;

export const auditLog = defineTool({
  name: 'auditLog',
  description: 'Lists the latest changes: who made each, when, and what it was.',
  schema: z.object({ limit: z.int().min(1).max(50).default(10) }),
  permission: 'inspect',
  async run({ limit }, { collection, wording }) {
    const entries = await collection.audit(limit);
    const lines = entries.map((entry) => describe(entry, wording.watches && !wording.isPublic));
    const data = { untrusted: entries.map(({ id }, at) => `${lines[at]} [entry ${id}]`) };
    return { data, reply: bullets(lines.map(escapeMarkdown)) || 'Nothing has been changed yet.' };
  },
});

function describe({ at, actor, summary, changes }: AuditEntry, inDetail: boolean): string {
  const [only, another] = changes;
  const brief = (text: string): string => shorten(text, DETAIL_CHARACTERS) || 'nothing';
  const detail = inDetail && only && !another ? ` (${brief(only.before)} → ${brief(only.after)})` : '';
  return `${at.slice(0, 16).replace('T', ' ')} UTC, ${actor}: ${summary}${detail}`;
}
