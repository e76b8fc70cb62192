import '@fontsource/fascinate/latin.css';
import '@fontsource/limelight/index.css';
import '@fontsource-variable/jost/index.css';
import '../styles/tokens.css';
import '../styles/base.css';
import limelight from '@fontsource/limelight/files/limelight-latin-400-normal.woff2?url';
import jost from '@fontsource-variable/jost/files/jost-latin-wght-normal.woff2?url';
import type { ReactNode } from 'react';
import { preload } from 'react-dom';
import everyPage from '../browser/every-page.ts?inline';
import { Footer } from '../components/layout/footer.tsx';
import { Navigation } from '../components/layout/navigation.tsx';
import { Script } from '../components/script.tsx';

// Settings and posts are read when a request comes, never while building.
export const dynamic = 'force-dynamic';

export default function RootLayout({ children }: { children: ReactNode }): ReactNode {
  // A font that comes after the first paint has the whole page laid out again.
  for (const font of [jost, limelight]) preload(font, { as: 'font', type: 'font/woff2', crossOrigin: '' });
  return (
    <html lang="en" suppressHydrationWarning>
      <head>
        <Script code={everyPage} early />
      </head>
      <body>
        <Navigation />
        <main id="content">{children}</main>
        <Footer />
      </body>
    </html>
  );
}
