import type { ReactNode } from 'react';
import type { Stats } from '../../../lib/collection/collection.ts';
import { paths } from '../../../lib/collection/paths.ts';
import type { Author } from '../../../lib/collection/post.ts';
import { numeral } from '../../text/counts.ts';
import { pathOf } from '../gallery/view.ts';
import { Bar } from './bar.tsx';
import styles from './brand-chart.module.css';

const BRANDS_CHARTED = 10;
const BRANDS_LISTED = 300;

interface Props {
  /** Most watches first. */
  brands: Stats['byBrand'];
  author?: Author;
}

/** Bars for the leading brands, and an index of the others. */
export function BrandChart({ brands, author }: Props): ReactNode {
  const most = brands[0]?.count ?? 1;
  const others = brands
    .slice(BRANDS_CHARTED, BRANDS_LISTED)
    .sort((a, b) => a.brand.localeCompare(b.brand, 'en'));
  const hrefOf = (brand: string): string =>
    author ? pathOf({ author, brand, page: 1 }) : paths.brand(brand);
  return (
    <>
      <ol className={styles.chart}>
        {brands.slice(0, BRANDS_CHARTED).map(({ brand, count }) => (
          <li key={brand}>
            <a href={hrefOf(brand)}>{brand}</a> <span className={styles.count}>{numeral(count)}</span>
            <Bar share={count / most} />
          </li>
        ))}
      </ol>
      {others.length > 0 && (
        <ul className={styles.index} aria-label="Other brands">
          {others.map(({ brand, count }) => (
            <li key={brand}>
              <a href={hrefOf(brand)}>{brand}</a> {numeral(count)}
            </li>
          ))}
        </ul>
      )}
    </>
  );
}
