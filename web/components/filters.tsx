import type { PropsWithChildren, ReactNode } from 'react';
import { brandKey } from '../../lib/collection/classification.ts';
import type { Stats } from '../../lib/collection/collection.ts';
import { numeral } from '../text/counts.ts';
import styles from './filters.module.css';

const MAX_BRANDS = 10;

export function Filters({ children }: PropsWithChildren): ReactNode {
  return <div className={styles.filters}>{children}</div>;
}

interface TabsProps {
  label: string;
  tabs: { name: string; href: string; chosen: boolean }[];
  /** Set as headings, in their own letter case. */
  large?: boolean;
}

export function Tabs({ label, tabs, large }: TabsProps): ReactNode {
  return (
    <nav className={styles.tabs} data-large={large} aria-label={label}>
      {tabs.map(({ name, href, chosen }) => (
        <a key={name} href={href} aria-current={chosen}>
          {name}
        </a>
      ))}
    </nav>
  );
}

interface BrandsProps {
  byBrand: Stats['byBrand'];
  brand: string | undefined;
  hrefOf: (brand?: string) => string;
  allBrandsHref: string;
  /** A brand's count is of watches, so it is shown only over a list that has each watch once. */
  withCounts: boolean;
}

export function Brands({ byBrand, brand, hrefOf, allBrandsHref, withCounts }: BrandsProps): ReactNode {
  if (byBrand.length === 0) return null;
  const chosen = brand ? byBrand.find((each) => brandKey(each.brand) === brandKey(brand)) : undefined;
  // The chosen brand comes first, where a phone shows it without scrolling.
  const brands = byBrand.toSorted((a, b) => Number(b === chosen) - Number(a === chosen)).slice(0, MAX_BRANDS);
  return (
    <nav className={styles.brands} aria-label="Filter by brand">
      <a href={hrefOf()} aria-current={!brand}>
        All brands
      </a>
      {brands.map((each) => (
        <a key={each.brand} href={hrefOf(each.brand)} aria-current={each === chosen}>
          {each.brand}
          {withCounts && <span> {numeral(each.count)}</span>}
        </a>
      ))}
      {byBrand.length > brands.length && (
        <a href={allBrandsHref}>{numeral(byBrand.length - brands.length)} more…</a>
      )}
    </nav>
  );
}
