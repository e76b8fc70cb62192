import type { ReactNode } from 'react';
import { masthead } from '../../masthead.ts';
import { site } from '../../site.ts';
import { siteName } from '../../text/wording.ts';
import { Icon } from '../icon.tsx';
import styles from './navigation.module.css';

export function Navigation(): ReactNode {
  return (
    <header className={styles.header}>
      <a className={styles.skip} href="#content">
        Skip to the content
      </a>
      {site().sample && (
        <p className={styles.sample}>
          <strong>Sample collection.</strong> Everything here is invented.
        </p>
      )}
      <nav className={styles.bar} aria-label="Site">
        <a className={styles.home} href="/">
          <Icon name="fan" size={26} />
          <span>{siteName()}</span>
        </a>
        {!site().classifierOff && (
          <a className={styles.item} href="/watches">
            <Icon name="box" />
            <span>Watch box</span>
          </a>
        )}
        {masthead().peopleCount > 1 && (
          <a className={styles.item} href="/people">
            <Icon name="people" />
            <span>People</span>
          </a>
        )}
        <a className={styles.item} href="/week">
          <Icon name="calendar" />
          <span>The week</span>
        </a>
        <a className={styles.item} href="/overview">
          <Icon name="chart" />
          <span>Overview</span>
        </a>
        <a className={styles.item} href="/search">
          <Icon name="search" />
          <span>Search</span>
        </a>
        <button
          type="button"
          className={styles.toggle}
          aria-label="Switch between light and dark theme"
          data-theme-toggle
        >
          <Icon name="theme" />
        </button>
      </nav>
    </header>
  );
}
