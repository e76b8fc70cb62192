import type { ReactNode } from 'react';
import type { Stats, TopModel } from '../../../lib/collection/collection.ts';
import { paths } from '../../../lib/collection/paths.ts';
import { type Author, type Picture as PictureData, watchIdOf } from '../../../lib/collection/post.ts';
import type { Watch } from '../../../lib/collection/watch.ts';
import { boxPath } from '../../paths.ts';
import { counted, numeral } from '../../text/counts.ts';
import { printable } from '../../text/rich-text.ts';
import { nameOf } from '../../text/watches.ts';
import { authorName, heroOf } from '../../text/wording.ts';
import { Picture } from '../picture.tsx';
import styles from './bar-charts.module.css';

const WATCHES_SHOWN = 6;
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
  const hrefOf = (brand: string): string => (author ? boxPath({ author, brand }) : paths.brand(brand));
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

export function MostWorn({ watches }: { watches: { watch: Watch; count: number }[] }): ReactNode {
  const most = watches[0]?.count ?? 1;
  return (
    <ol className={styles.watches}>
      {watches.slice(0, WATCHES_SHOWN).map(({ watch, count }) => (
        <Ranked
          key={watch.id}
          href={paths.watch(watch.id)}
          picture={watch.cover.picture}
          name={nameOf(watch)}
          share={count / most}
        >
          <bdi>{authorName(watch.owner)}</bdi> · {counted(count, 'post')}
        </Ranked>
      ))}
    </ol>
  );
}

/** Each leads to one such watch, whose page says who else has it. */
export function TopModels({ models }: { models: TopModel[] }): ReactNode {
  const most = models[0]?.people ?? 1;
  return (
    <ol className={styles.watches}>
      {models.map(({ brand, model, people, postCount, latest }) => (
        <Ranked
          key={latest.id}
          href={paths.watch(watchIdOf(latest) ?? latest.id)}
          picture={heroOf(latest)}
          name={printable(`${brand} ${model}`)}
          share={people / most}
        >
          {counted(people, 'person')} · {counted(postCount, 'post')}
        </Ranked>
      ))}
    </ol>
  );
}

interface RankedProps {
  href: string;
  picture: PictureData | undefined;
  name: string;
  share: number;
  children: ReactNode;
}

function Ranked({ href, picture, name, share, children }: RankedProps): ReactNode {
  return (
    <li>
      <a href={href}>
        <span className={styles.frame}>
          {picture && <Picture picture={{ ...picture, alt: '' }} sizes="7rem" />}
        </span>
        <span className={styles.words}>
          <span className={styles.name}>{name}</span> <span className={styles.detail}>{children}</span>
          <Bar share={share} />
        </span>
      </a>
    </li>
  );
}

/** A chart's bar. Its figure always stands beside it as text. */
function Bar({ share }: { share: number }): ReactNode {
  return <span className={styles.bar} style={{ width: `${(100 * share).toFixed(1)}%` }} />;
}
