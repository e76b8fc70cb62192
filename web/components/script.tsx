import { headers } from 'next/headers';
import type { ReactNode } from 'react';
import selfRefresh from '../browser/self-refresh.ts?inline';
import { NONCE_HEADER } from '../server/security-policy.ts';

interface Props {
  /** A file of `web/browser/`, imported with `?inline`. */
  code: string;
  /** Runs where it stands, before the first paint. The default is to wait for the whole page. */
  early?: boolean;
}

/** The only kind of script that a public page keeps: see `renderPage`. */
export async function Script({ code, early }: Props): Promise<ReactNode> {
  const nonce = (await headers()).get(NONCE_HEADER) ?? undefined;
  // Browsers hide a nonce once they have read it, which React would report as a mismatch.
  return (
    <script type={early ? undefined : 'module'} nonce={nonce} suppressHydrationWarning>
      {code}
    </script>
  );
}

/** Has the page take in what is new once the collection is past `version`. */
export function SelfRefresh({ version }: { version: string }): ReactNode {
  return (
    <span hidden data-version={version}>
      <Script code={selfRefresh} />
    </span>
  );
}
