// Words as a POSIX shell quotes them.

/** The command as it was given, quoted for a POSIX shell. */
export function commandLine(words: readonly string[] = process.argv.slice(2)): string {
  const quoted = (word: string): string =>
    /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
  return ["precess", ...words.map(quoted)].join(" ");
}

/** Splits at spaces, except within quotes. Nothing is expanded. */
export function shellWords(text: string): string[] {
  const quoted = /"([^"]*)"|'([^']*)'/g;
  return (text.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? []).map((word) => word.replace(quoted, "$1$2"));
}
