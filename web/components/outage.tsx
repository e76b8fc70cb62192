import type { ReactNode } from 'react';
import { Notice } from './notice.tsx';
import { PageHeader } from './page-header.tsx';

export function Outage(): ReactNode {
  return (
    <>
      <PageHeader eyebrow="Intermission" title="Back shortly" />
      <Notice title="The collection cannot be read just now" action={{ href: '', label: 'Try again' }}>
        The fault is on our side. Give it a moment, then try again.
      </Notice>
    </>
  );
}
