import type { PropsWithChildren, ReactNode } from 'react';
import styles from './section.module.css';

export function Section({
  id,
  title,
  children,
}: PropsWithChildren<{ id: string; title: string }>): ReactNode {
  return (
    <section id={id} className={styles.section}>
      <h2 className={styles.title}>{title}</h2>
      {children}
    </section>
  );
}
