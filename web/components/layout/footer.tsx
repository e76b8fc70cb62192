import type { ReactNode } from 'react';
import { tagged } from '../../masthead.ts';
import { FEED_FORMATS } from '../../paths.ts';
import { site } from '../../site.ts';
import { Icon } from '../icon.tsx';
import styles from './footer.module.css';

export function Footer(): ReactNode {
  const { sourceUrl } = site();
  return (
    <footer className={styles.footer}>
      <div className={styles.ornament}>
        <Icon name="fan" size={34} />
      </div>
      <nav className={styles.links} aria-label="Feeds and source">
        {Object.values(FEED_FORMATS).map(({ path, name }) => (
          <a key={path} href={path}>
            {name}
          </a>
        ))}
        <a href="/about">About</a>
        <a href={sourceUrl ?? '/about#source'}>Source</a>
      </nav>
      <p>
        Pictures and words belong to their authors, who tagged them {tagged()} on Bluesky. To have a post of
        yours taken down, delete it on Bluesky, or ask this gallery’s owner to remove it.
      </p>
    </footer>
  );
}
