import { getImageProps } from 'next/image';
import type { ReactNode } from 'react';
import type { Picture as PictureData } from '../../lib/collection/post.ts';
import { Icon } from './icon.tsx';
import styles from './picture.module.css';

/** Bluesky's thumbnails fit a square of this side. */
const THUMB_WIDTH = 1000;
const SQUARE = { width: THUMB_WIDTH, height: THUMB_WIDTH };

interface Props {
  picture: Omit<PictureData, 'index'>;
  /** How wide it is shown, as the `sizes` attribute says it. */
  sizes: string;
  /** The picture that the reader waits for. */
  eager?: boolean;
  /** Shows all of it, where the default is to fill the box. */
  whole?: boolean;
}

/** Fills its parent, which gives the shape. A picture that fails leaves an ornament and its description. */
export function Picture({ picture, sizes, eager, whole }: Props): ReactNode {
  const { props } = getImageProps({
    src: picture.fullsize,
    loader: ({ width }) => (width <= THUMB_WIDTH ? picture.thumb : picture.fullsize),
    alt: picture.alt,
    ...(picture.aspectRatio ?? SQUARE),
    sizes,
    loading: eager ? 'eager' : 'lazy',
    fetchPriority: eager ? 'high' : undefined,
    className: whole ? styles.contain : styles.cover,
  });
  return (
    <>
      {/* biome-ignore lint/performance/noImgElement: next/image gives these props, and its component needs React in the browser. */}
      <img key={picture.fullsize} {...props} alt={picture.alt} suppressHydrationWarning />
      <span className={styles.fallback}>
        <Icon name="fan" size={36} />
        <span>{picture.alt}</span>
      </span>
    </>
  );
}
