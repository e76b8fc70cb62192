import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { UserError } from '../../base/errors.ts';
import { packagePath } from '../../base/package-root.ts';
import { readTextFile } from '../../config/text-file.ts';
import { Catalogue } from './catalogue.ts';
import { type BrandEntry, parseBrands, type SourceFile } from './entries.ts';

const REFERENCES = packagePath('skills', 'watch-classifier', 'references');

/** The catalogue that ships, after the user's own file if there is one. */
export function loadCatalogue(ownFile?: string, hashtags: string[] = []): Catalogue {
  const { brands, cues } = readShipped();
  const own = ownFile ? parseBrands(read(ownFile)) : [];
  const catalogue = new Catalogue([...own, ...brands], cues);
  for (const hashtag of hashtags) catalogue.passOver(hashtag);
  return catalogue;
}

export function readShipped(): { brands: BrandEntry[]; cues: SourceFile } {
  const folder = join(REFERENCES, 'brands');
  const brands = readdirSync(folder)
    .filter((name) => name.endsWith('.txt'))
    .sort()
    .flatMap((name) => parseBrands(read(join(folder, name))));
  return { brands, cues: read(join(REFERENCES, 'cues.txt')) };
}

function read(path: string): SourceFile {
  const text = readTextFile(path);
  if (text === undefined) {
    throw new UserError(
      `The catalogue file ${path} does not exist. Correct WATCH_CATALOGUE_FILE, or unset it.`,
    );
  }
  return { path, text };
}
