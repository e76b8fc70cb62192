/**
 * Gives a function that takes every `piece` off the end of a text. It reads from the right, since `(?:piece)+$`
 * would try again from each place in the text.
 */
export function endingRemover(piece: RegExp): (text: string) => string {
  // Unchecked pattern: it is tried at one place only, and `piece` is checked where it is written.
  const pieceBefore = new RegExp(`(?<=(${piece.source}))`, `${piece.flags}y`);
  return (text) => {
    let end = text.length;
    for (;;) {
      pieceBefore.lastIndex = end;
      const found = pieceBefore.exec(text)?.[1];
      if (!found) return text.slice(0, end);
      end -= found.length;
    }
  };
}
