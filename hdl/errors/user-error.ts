import { basename } from 'node:path';

/**
 * A fault in what the user gave us: a design, a program, a file or an option. Its message names the place and the
 * cause, so the command line prints it as it is, with no stack trace.
 */
export class UserError extends Error {
  override name = 'UserError';
}

/** The first line of what a user's code threw, with the line of `file` at which it did, if the stack tells. */
export function describeThrown(thrown: unknown, file: string): string {
  if (!(thrown instanceof Error)) return String(thrown);
  const [, after = ''] = (thrown.stack ?? '').split(`${basename(file)}:`);
  const line = parseInt(after);
  return thrown.message.split('\n')[0].trim() + (line > 0 ? ` (line ${line})` : '');
}
