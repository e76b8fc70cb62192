import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import type { CSSProperties, ReactElement, ReactNode } from 'react';

// Next, React and sharp are loaded with the first preview: they cost a start time, and React reads NODE_ENV as it loads.
const require = createRequire(import.meta.url);

const [WIDTH, HEIGHT] = [1200, 630];
const [TEXT_WIDTH, MARGIN, GAP] = [420, 42, 12];
const PICTURES_WIDTH = WIDTH - TEXT_WIDTH - 2 * MARGIN;
const MAX_PIXELS = 4096 * 4096;
export const MAX_COVERS = 6;

export interface PreviewText {
  eyebrow: string;
  title: string;
  counts: string[];
}

/** For any other letter, `next/og` would fetch a font from Google. */
export function canDraw(text: string): boolean {
  return /^[ -~À-ÿ’]*$/.test(text);
}

/** Cut to a size that fills any tile. Throws if the bytes are no picture, or a huge one. */
export async function decodeCover(bytes: Buffer): Promise<string> {
  const sharp: typeof import('sharp').default = require('sharp');
  const cover = sharp(bytes, { limitInputPixels: MAX_PIXELS }).rotate();
  const jpeg = await cover
    .resize(PICTURES_WIDTH, PICTURES_WIDTH, { fit: 'inside' })
    .jpeg({ quality: 90 })
    .toBuffer();
  return `data:image/jpeg;base64,${jpeg.toString('base64')}`;
}

/** A JPEG, since a PNG of photographs is over the megabyte that Bluesky takes for a link's card. */
export async function drawPreview(
  { eyebrow, title, counts }: PreviewText,
  covers: string[],
): Promise<Buffer> {
  const { createElement }: typeof import('react') = require('react');
  const { ImageResponse }: typeof import('next/og.js') = require('next/og');
  const sharp: typeof import('sharp').default = require('sharp');
  const box = (style: CSSProperties, ...children: ReactNode[]): ReactElement =>
    createElement('div', { style: { display: 'flex', justifyContent: 'center', ...style } }, ...children);

  const half = covers.length > 3 ? Math.floor(covers.length / 2) : 0;
  const rows = [covers.slice(0, half), covers.slice(half)].filter((row) => row.length > 0);
  const share = (whole: number, parts: number): number => Math.floor((whole + GAP) / parts) - GAP;
  const tiles = rows.map((row) => {
    const size = {
      width: share(PICTURES_WIDTH, row.length),
      height: share(HEIGHT - 2 * MARGIN, rows.length),
    };
    return box(
      { gap: GAP },
      ...row.map((src) => createElement('img', { src, ...size, style: { objectFit: 'cover' } })),
    );
  });
  const rule = box({
    width: 120,
    height: 7,
    borderTop: '1px solid #8b8e96',
    borderBottom: '1px solid #8b8e96',
  });
  const words = box(
    {
      flexDirection: 'column',
      alignItems: 'center',
      gap: 24,
      width: TEXT_WIDTH,
      paddingRight: covers.length ? 30 : 0,
    },
    box({ fontSize: eyebrow.length > 20 ? 24 : 32, color: '#b1b3ba', wordBreak: 'break-word' }, eyebrow),
    box({ fontSize: 76, lineHeight: 1.05, maxWidth: 380 }, title),
    rule,
    box(
      { flexDirection: 'column', alignItems: 'center', gap: 8, fontSize: 30 },
      ...counts.map((count) => box({}, count)),
    ),
  );
  const card = box(
    {
      width: WIDTH,
      height: HEIGHT,
      padding: MARGIN,
      background: '#060607',
      color: '#f4f4f2',
      textAlign: 'center',
    },
    ...[14, 20].map((inset) =>
      box({
        position: 'absolute',
        top: inset,
        left: inset,
        right: inset,
        bottom: inset,
        border: '1px solid #6b6e76',
      }),
    ),
    words,
    box({ flexDirection: 'column', gap: GAP }, ...tiles),
  );

  const data = await readFile(require.resolve('@fontsource/limelight/files/limelight-latin-400-normal.woff'));
  const png = new ImageResponse(card, { width: WIDTH, height: HEIGHT, fonts: [{ name: 'Limelight', data }] });
  return sharp(await png.arrayBuffer())
    .jpeg({ quality: 84 })
    .toBuffer();
}
