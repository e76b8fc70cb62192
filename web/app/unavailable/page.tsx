import type { ReactNode } from 'react';
import { Notice } from '../../components/notice.tsx';
import { PageHeader } from '../../components/page-header.tsx';

/** Sent in place of a page that cannot be rendered. */
export default function OutagePage(): ReactNode {
  return (
    <>
      <title>Back shortly</title>
      <PageHeader eyebrow="Intermission" title="Back shortly" />
      <Notice title="The collection cannot be read just now" action={{ href: '', label: 'Try again' }}>
        The fault is on our side. Give it a moment, then try again.
      </Notice>
    </>
  );
}
