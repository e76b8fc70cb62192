import type { ReactNode } from 'react';
import styles from './section.module.css';

interface Props {
  id: string;
  title: string;
  /** As wide as a gallery, where the default suits text and charts. */
  wide?: boolean;
  children: ReactNode;
}

export function Section({ id, title, wide, children }: Props): ReactNode {
  return (
    <section id={id} className={styles.section} data-wide={wide}>
      <h2 className={styles.title}>{title}</h2>
      {children}
    </section>
  );
}
