import { readTextFile } from '../../config/text-file.ts';
import { isUnspaced } from '../text/tokens.ts';
import { type Entry, parseBrands } from './entries.ts';
import { readShipped } from './load.ts';

/** Each other spelling of a brand or a model, with the name that it stands for. */
export function loadNicknames(ownFile?: string): [nickname: string, name: string][] {
  const own = ownFile ? parseBrands({ path: ownFile, text: readTextFile(ownFile) ?? '' }) : [];
  const brands = [...own, ...readShipped().brands];
  const of = ({ spellings }: Entry, name: string): [string, string][] =>
    spellings.slice(1).flatMap(({ form }) => {
      // A reference means one watch of its line, and a word in Japanese or Chinese is looked for as it is written.
      const isNickname = typeof form === 'string' && !/\d{3}/.test(form) && !isUnspaced({ raw: form });
      return isNickname ? [[form, name]] : [];
    });
  return brands.flatMap((brand) => [
    ...of(brand, brand.name),
    ...brand.lines.flatMap((line) => of(line, `${brand.name} ${line.name}`)),
  ]);
}
