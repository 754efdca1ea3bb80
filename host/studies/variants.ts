/** A program with one form changed. The reader finds the form, so that layout, strings and comments cannot mislead. */
import { basename, dirname, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { UserError } from '../../hdl/errors/user-error.ts';
import { read } from '../scheme/compiler/reader/reader.ts';
import { toDatum, type Syntax } from '../scheme/compiler/reader/syntax.ts';
import type { Program } from './programs.ts';

function within(form: Syntax): Syntax[] {
  return [form, ...(form.kind === 'list' ? form.items.flatMap(within) : [])];
}

function isName(form: Syntax | undefined, name: string): boolean {
  return form?.kind === 'identifier' && form.name === name;
}

function itemsOf(form: Syntax): readonly Syntax[] {
  return form.kind === 'list' ? form.items : [];
}

/** Puts text before each of some forms, which are in the order of the source. No line moves. */
function inserted(program: Program, insertions: readonly (readonly [before: Syntax, text: string])[]): Program {
  const lines = program.text.split('\n');
  for (const [{ at }, text] of insertions.toReversed()) {
    const line = lines[at.line - 1];
    lines[at.line - 1] = line.slice(0, at.column - 1) + text + line.slice(at.column - 1);
  }
  return { ...program, text: lines.join('\n') };
}

/** A sweep tells programs apart by their files. The new one is in the same folder, for the sake of `include`. */
function replacedOnly(program: Program, found: readonly Syntax[], sought: string, replacement: string): Program {
  const { file } = program;
  if (found.length !== 1) {
    throw new UserError(`${file} must have ${sought} once, for a study to change it, and has it ${found.length} times`);
  }
  const label = replacement.replace(/\W+/g, ' ').trim();
  const changed = inserted(program, [[found[0], `${replacement} #;`]]);
  return { ...changed, file: join(dirname(file), `${basename(file)}, ${label}`) };
}

export function replaced(program: Program, form: string, replacement: string): Program {
  const sought = toDatum(read('', form)[0]);
  const forms = read(program.file, program.text).flatMap(within);
  const found = forms.filter((each) => isDeepStrictEqual(toDatum(each), sought));
  return replacedOnly(program, found, form, replacement);
}

/** Gives new values to variables that are defined at the top level. */
export function redefined(program: Program, values: Readonly<Record<string, string | number>>): Program {
  return Object.entries(values).reduce((changed, [name, value]) => {
    const found = read(changed.file, changed.text)
      .map(itemsOf)
      .flatMap(([keyword, variable, old]) => (isName(keyword, 'define') && isName(variable, name) ? [old] : []));
    return replacedOnly(changed, found, `(define ${name} ...)`, String(value));
  }, program);
}

export function withLastForm(program: Program, replacement: string): Program {
  return inserted(program, [[read(program.file, program.text).at(-1)!, `${replacement} #;`]]);
}

/** Hands the body of each `measured` to a macro of the study's, in whose template it is `body ...`. */
export function withMeasuredAs(program: Program, template: string): Program {
  const forms = read(program.file, program.text);
  const uses = forms.flatMap(within).flatMap((form) => itemsOf(form).slice(0, 1));
  const regions = uses.filter((keyword) => isName(keyword, 'measured'));
  if (regions.length === 0)
    throw new UserError(`${program.file} must mark its work with (measured ...) for this study`);
  const imports = forms.filter((form) => isName(itemsOf(form)[0], 'import')).length;
  const macro = `(define-syntax studied (syntax-rules () ((_ body ...) ${template}))) `;
  return inserted(program, [[forms[imports], macro], ...regions.map((keyword) => [keyword, 'studied #;'] as const)]);
}
