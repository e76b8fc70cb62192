import type { ReactNode } from 'react';
import { brandKey, KINDS, showsOneWatch } from '../../../lib/collection/classification.ts';
import type { Stats } from '../../../lib/collection/collection.ts';
import { type GalleryView, galleryPath, under } from '../../paths.ts';
import { numeral } from '../../text/counts.ts';
import { KIND_NAMES } from '../../text/kinds.ts';
import styles from './filters.module.css';

const MAX_BRANDS = 10;

interface Props {
  view: GalleryView;
  stats: Stats;
}

/** Choosing a filter keeps the other, unless no post could match both: only a post of one watch has a brand. */
export function Filters({ view, stats: { byKind, byBrand } }: Props): ReactNode {
  const { author, brand, kind } = view;
  const kinds = KINDS.filter((each) => byKind[each] > 0 || each === kind);
  if (kinds.length === 0) return null;
  const key = brand && brandKey(brand);
  const chosen = byBrand.find((each) => brandKey(each.brand) === key);
  // The chosen brand comes first, where a phone shows it without scrolling.
  const brands = byBrand.toSorted((a, b) => Number(b === chosen) - Number(a === chosen)).slice(0, MAX_BRANDS);
  const keptKind = kind && showsOneWatch({ kind }) ? kind : undefined;
  return (
    <div className={styles.filters}>
      <nav className={styles.kinds} aria-label="Filter by kind">
        <a href={galleryPath({ author, brand })} aria-current={!kind}>
          All
        </a>
        {kinds.map((each) => (
          <a
            key={each}
            href={galleryPath({
              author,
              brand: showsOneWatch({ kind: each }) ? brand : undefined,
              kind: each,
            })}
            aria-current={each === kind}
          >
            {KIND_NAMES[each].many}
          </a>
        ))}
      </nav>
      {brands.length > 0 && (
        <nav className={styles.brands} aria-label="Filter by brand">
          <a href={galleryPath({ author, kind })} aria-current={!brand}>
            All brands
          </a>
          {brands.map((each) => (
            <a
              key={each.brand}
              href={galleryPath({ author, brand: each.brand, kind: keptKind })}
              aria-current={each === chosen}
            >
              {each.brand} <span>{numeral(each.count)}</span>
            </a>
          ))}
          {byBrand.length > brands.length && (
            <a href={under(author, '/overview#brands')}>{numeral(byBrand.length - brands.length)} more…</a>
          )}
        </nav>
      )}
    </div>
  );
}
