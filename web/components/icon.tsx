import type { ReactNode } from 'react';

const OUTLINES = {
  fan: 'M12 22 1.5 11.5a10.9 10.9 0 0 1 21 0zV3.5M12 22 6 5.3M12 22l6-16.7',
  search: 'M17 10a7 7 0 1 1-14 0 7 7 0 0 1 14 0zm-2 5 7 7',
  box: 'M2 4h20v16H2zm10 0v16M9.5 12a2.5 2.5 0 1 1-5 0 2.5 2.5 0 0 1 5 0zm10 0a2.5 2.5 0 1 1-5 0 2.5 2.5 0 0 1 5 0zM7 6.5v3m0 5v3m10-11v3m0 5v3',
  chart: 'M2 21h20M4 21v-8h5m0 8V4h6v17m0-12h5v12',
  people:
    'M12.5 8a3.5 3.5 0 1 1-7 0 3.5 3.5 0 0 1 7 0zM2 21a7 7 0 0 1 14 0zM15 4.6a3.5 3.5 0 0 1 0 6.8m2 3a7 7 0 0 1 5 6.6h-3',
  calendar: 'M3 5h18v16H3zm0 5h18M8 2v5m8-5v5M6.5 15.5h11',
  theme: 'M21 12a9 9 0 1 1-18 0 9 9 0 0 1 18 0zM12 3v18M12 7.5h7.8M12 12h9m-9 4.5h7.8',
  pictures: 'M3 8h13v13H3zm5-4h12v12',
  previous: 'M15 4l-8 8 8 8',
  next: 'M9 4l8 8-8 8',
  close: 'M5 5l14 14M19 5 5 19',
};

export function Icon({ name, size = 20 }: { name: keyof typeof OUTLINES; size?: number }): ReactNode {
  return (
    <svg viewBox="0 0 24 24" width={size} height={size} fill="none" stroke="currentColor" aria-hidden="true">
      <path d={OUTLINES[name]} strokeWidth={1.4} vectorEffect="non-scaling-stroke" />
    </svg>
  );
}
