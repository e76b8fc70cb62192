import type { PropsWithChildren, ReactNode } from 'react';
import styles from './details.module.css';

/** Past this many characters a title is set smaller. */
const LONG_TITLE = 20;

interface Props {
  eyebrow: string;
  /** Stands over the title. */
  brand?: string | null;
  title: ReactNode;
  text: ReactNode;
  /** Its page in the console. Only a browser that has signed in there shows the link. */
  correctAt: string;
  /** `Fact`s. */
  children: ReactNode;
}

/** The panel beside the pictures of a post or a watch. It has the page's heading. */
export function Details({ eyebrow, brand, title, text, correctAt, children }: Props): ReactNode {
  return (
    <div className={styles.details}>
      <p className={styles.kind}>{eyebrow}</p>
      <h1 dir="auto" data-long={(typeof title === 'string' && title.length > LONG_TITLE) || undefined}>
        {brand && <span className={styles.brand}>{brand} </span>}
        {title}
      </h1>
      {text && (
        <p className={styles.text} dir="auto">
          {text}
        </p>
      )}
      <ul className={styles.facts}>{children}</ul>
      <a className={styles.correct} href={correctAt} rel="nofollow">
        Correct this
      </a>
    </div>
  );
}

/** Nothing, when it has no value. */
export function Fact({
  label,
  href,
  children,
}: PropsWithChildren<{ label: string; href?: string }>): ReactNode {
  if (!children) return null;
  const Row = href ? 'a' : 'div';
  return (
    <li>
      <Row href={href}>
        <span className={styles.label}>{label}</span>{' '}
        <span className={styles.value} dir="auto">
          {children}
        </span>
      </Row>
    </li>
  );
}
