import type { ReactNode } from 'react';

/** The gateway's plain text, in which backticks mark a command or a setting. */
export function Sentence({ children }: { children: string }): ReactNode {
  // biome-ignore lint/suspicious/noArrayIndexKey: the pieces hold no state.
  return children.split(/`([^`]+)`/).map((piece, at) => (at % 2 ? <code key={at}>{piece}</code> : piece));
}
