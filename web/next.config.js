import { fileURLToPath } from 'node:url';

const inPackage = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

// JavaScript, because the server reads this file at every start and TypeScript would make it load a compiler.
/** @type {import('next').NextConfig} */
export default {
  turbopack: {
    root: inPackage(''),
    rules: {
      '*.woff2': { condition: { query: '?url' }, type: 'asset' },
      '*.ts': { condition: { query: '?inline' }, loaders: [inPackage('web/browser/loader.js')], as: '*.js' },
    },
  },
  // The two widths that Bluesky's CDN serves. Pictures never pass through our server.
  images: { loader: 'custom', deviceSizes: [1000, 2000], imageSizes: [] },
  // A sample that an earlier release stored names its pictures so.
  redirects: async () => [{ source: '/sample/:name.svg', destination: '/sample/:name.jpg', permanent: true }],
  headers: async () => [
    { source: '/sample/:name', headers: [{ key: 'Cache-Control', value: 'public, max-age=86400' }] },
  ],
  // `npm run typecheck` checks the types; a user's first start need not wait for it.
  typescript: { ignoreBuildErrors: true },
  poweredByHeader: false,
  // Next reloads only pages opened at `localhost`, unless told of the other name.
  allowedDevOrigins: ['127.0.0.1'],
  devIndicators: false,
  agentRules: false,
  experimental: { agentUpgrade: false },
};
