/** A command as a POSIX shell would have it typed. Whatever a word holds, it stays one word. */
export function shellCommand(words: readonly string[]): string {
  const quote = (word: string): string => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);
  return words.map(quote).join(' ');
}
