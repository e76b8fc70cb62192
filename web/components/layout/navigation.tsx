import type { ComponentProps, ReactNode } from 'react';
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
        {!site().classifierOff && <Item href="/watches" icon="box" label="Watch box" />}
        {masthead().peopleCount > 1 && <Item href="/people" icon="people" label="People" />}
        <Item href="/week" icon="calendar" label="The week" />
        <Item href="/overview" icon="chart" label="Overview" />
        <Item href="/search" icon="search" label="Search" />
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

interface ItemProps {
  href: string;
  icon: ComponentProps<typeof Icon>['name'];
  label: string;
}

function Item({ href, icon, label }: ItemProps): ReactNode {
  return (
    <a className={styles.item} href={href}>
      <Icon name={icon} />
      <span>{label}</span>
    </a>
  );
}
