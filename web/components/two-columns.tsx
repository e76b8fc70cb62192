import type { ReactNode } from 'react';
import { Icon } from './icon.tsx';
import styles from './two-columns.module.css';

interface Props {
  /** With `fromCard`, `browser/back.ts` leads it to the page that the reader came from. */
  back: { href: string; label: string; fromCard?: string };
  children: ReactNode;
}

/** How the page of one post or one watch opens: a way back, then its pictures beside its details. */
export function TwoColumns({ back, children }: Props): ReactNode {
  return (
    <div className={styles.page}>
      <a className={styles.back} href={back.href} data-back={back.fromCard}>
        <Icon name="previous" size={14} />
        <bdi>{back.label}</bdi>
      </a>
      <div className={styles.columns}>{children}</div>
    </div>
  );
}
