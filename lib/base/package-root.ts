import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const parent = join(fileURLToPath(import.meta.url), '../../..');
// Compiled code sits one level deeper, under dist/.
const root = existsSync(join(parent, 'package.json')) ? parent : dirname(parent);

/** A file that ships with the product, wherever that is installed: `packagePath('skills', 'x', 'SKILL.md')`. */
export function packagePath(...segments: string[]): string {
  return join(root, ...segments);
}
