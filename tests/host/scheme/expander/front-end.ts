/** The front end with a small library, as the expander's tests drive it. */
import { readFileSync } from 'node:fs';
import { UserError } from '../../../../hdl/errors/user-error.ts';
import { printForms } from '../../../../host/scheme/compiler/expanded/print-expanded.ts';
import { writeDatum } from '../../../../host/scheme/compiler/data/write-datum.ts';
import type { ExpandOptions } from '../../../../host/scheme/compiler/expander/compilation.ts';
import { expandProgram, type Expanded } from '../../../../host/scheme/compiler/expander/program.ts';
import { interpret, PRIMITIVES } from './interpreter.ts';

export const LIBRARY = [
  '../../../../host/scheme/target/library/syntax.scm',
  '../../../../host/scheme/target/library/exports.scm',
  'fixture-library.scm',
].map((file) => ({ file, text: readFileSync(new URL(file, import.meta.url), 'utf8') }));

export function expand(text: string | undefined, options: Partial<ExpandOptions> = {}): Expanded {
  const isPrimitive = (name: string) => Object.hasOwn(PRIMITIVES, name);
  return expandProgram({ file: 'a.scm', text, library: LIBRARY, isPrimitive, ...options });
}

/** The value of the last form, written. */
export function run(text: string | undefined, options?: Partial<ExpandOptions>): string {
  return writeDatum(interpret(expand(text, options).program));
}

export function core(text: string, options?: Partial<ExpandOptions>): string {
  return printForms(expand(text, options).program.forms);
}

/** The message with which the program is refused. */
export function refusal(text: string | undefined, options?: Partial<ExpandOptions>): string {
  try {
    expand(text, options);
  } catch (error) {
    if (error instanceof UserError) return error.message;
    throw error;
  }
  throw new Error('the program was accepted');
}
