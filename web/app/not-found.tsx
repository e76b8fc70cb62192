import type { ReactNode } from 'react';
import { Notice } from '../components/notice.tsx';
import { PageHeader } from '../components/page-header.tsx';
import { siteName } from '../text/wording.ts';

export default function NotFoundPage(): ReactNode {
  return (
    <>
      <title>{`Not found · ${siteName()}`}</title>
      <PageHeader eyebrow="404" title="Not found" />
      <Notice title="Nothing hangs here" action={{ href: '/', label: 'Go to the gallery' }}>
        The address may be mistyped, or its author may have taken the post down.
      </Notice>
    </>
  );
}
