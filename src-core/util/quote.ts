/** Encloses text as SQL, CQL and CSV do: a closing mark inside it is doubled. */
export function enclose(text: string, open: string, close = open): string {
  return open + text.replaceAll(close, close + close) + close;
}

/** An identifier of standard SQL. */
export function quoteName(name: string): string {
  return enclose(name, '"');
}
