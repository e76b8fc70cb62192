import type { ReactNode } from 'react';
import styles from './page-header.module.css';

/** Past this many characters a title is set smaller, so that it does not push the pictures off a phone. */
const LONG_TITLE = 16;

interface Props {
  title: string;
  eyebrow?: ReactNode;
  /** The title is the site's name. */
  frontPage?: boolean;
  children?: ReactNode;
}

/** The black band that opens a page and carries its heading. */
export function PageHeader({ title, eyebrow, frontPage, children }: Props): ReactNode {
  return (
    <div className={styles.header} data-front-page={frontPage}>
      <div className={styles.words}>
        {eyebrow && (
          <p className={styles.eyebrow}>
            <span>{eyebrow}</span>
          </p>
        )}
        <h1 className={styles.title} data-long={title.length > LONG_TITLE || undefined} dir="auto">
          {title}
        </h1>
        {children}
      </div>
      <svg className={styles.ornament} viewBox="0 0 240 22" width="240" height="22" aria-hidden="true">
        <path d="M0 0v.5h40v7h32v7h32v7h32v-7h32v-7h32v-7h40V0z" />
        <path d="M0 .5h40.5v7h32v7h32v7h31v-7h32v-7h32v-7H240M120 1l6 7-6 7-6-7z" />
      </svg>
    </div>
  );
}

export function HeaderLinks({ children }: { children: ReactNode }): ReactNode {
  return <p className={styles.links}>{children}</p>;
}
