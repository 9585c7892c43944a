/** Apps' log lines, made fit to show. */

/** How many lines a page keeps. */
export const MAX_LINES = 1000;
const MAX_LENGTH = 2000;

// eslint-disable-next-line no-control-regex -- a terminal's colours are made of these
const TERMINAL_CODES = /\x1b\[[0-?]*[ -/]*[@-~]|[\x00-\x08\x0b-\x1f\x7f]/g;

/** The line without a terminal's codes, and cut if it is very long. */
export function plainText(line: string): string {
  const text = line.replace(TERMINAL_CODES, "");
  // Joining copies the characters; a slice would keep the whole line in memory.
  return text.length > MAX_LENGTH ? [...Array.from(text.slice(0, MAX_LENGTH)), "…"].join("") : text;
}

export function lastLines<T>(lines: readonly T[], more: readonly T[]): T[] {
  return [...lines, ...more].slice(-MAX_LINES);
}
