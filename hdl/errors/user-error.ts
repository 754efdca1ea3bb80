/**
 * A fault in what the user gave us: a design, a program, a file or an option. Its message names the place and the
 * cause, so the command line prints it as it is, with no stack trace.
 */
export class UserError extends Error {
  override name = 'UserError';
}
