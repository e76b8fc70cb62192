import { readFileSync } from 'node:fs';
import { packagePath } from '../base/package-root.ts';

/** A skill's prompt: its SKILL.md without the front matter. */
export function readSkill(name: string): string {
  const file = readFileSync(packagePath('skills', name, 'SKILL.md'), 'utf8');
  return file.replace(/^---\r?\n.*?\n---\r?\n/s, '').trim();
}
