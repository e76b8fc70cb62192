import type { ReactNode } from 'react';
import type { Picture as PictureData } from '../../../lib/collection/post.ts';
import { Picture } from '../../components/picture.tsx';
import styles from './thumbnail.module.css';

interface Props {
  picture: PictureData | undefined;
  label: string;
  current: boolean;
  onClick(): void;
}

export function Thumbnail({ picture, label, current, onClick }: Props): ReactNode {
  return (
    <button
      type="button"
      className={styles.thumbnail}
      aria-label={label}
      aria-current={current}
      onClick={onClick}
    >
      {picture && <Picture picture={{ ...picture, alt: '' }} sizes="3rem" />}
    </button>
  );
}
