/** Import sets (R7RS section 5.2). */
import { quoted, SourceError } from '../../../../source/source-error.ts';
import type { List, Syntax } from '../../reader/syntax.ts';
import type { Meaning } from '../scope.ts';
import { headName, Shape } from '../shapes.ts';
import { isLibraryName } from './declarations.ts';
import type { Unit } from './unit.ts';

/** A standard name that the built-in library does not define is listed with no meaning, and stays unbound. */
export type Exports = ReadonlyMap<string, Meaning | undefined>;

const USAGES = new Map([
  ['only', 'import-set name ...'],
  ['except', 'import-set name ...'],
  ['prefix', 'import-set prefix'],
  ['rename', 'import-set (name new-name) ...'],
]);

/** Carries out `(import set ...)`. */
export function importInto(unit: Unit, form: List): void {
  unit.compilation.budget.spend(form.size);
  for (const set of new Shape(form, 'import-set ...').operands(0)) unit.import(resolve(set, unit), set.at);
}

function resolve(whole: Syntax, unit: Unit): Exports {
  const modifiers: List[] = [];
  let set = whole;
  for (; set.kind === 'list' && USAGES.has(headName(set) ?? '') && set.items[1]?.kind === 'list'; set = set.items[1]) {
    modifiers.push(set);
  }
  const { libraries } = unit.compilation;
  // A library can be named `(only x)`, but it is likelier that the parentheses round its name are missing.
  const usage = USAGES.get(headName(set) ?? '');
  if (usage && !(isLibraryName(set) && libraries.has(set))) throw new Shape(set as List, usage).malformed();
  return modifiers.reduceRight((exports, modifier) => modify(exports, modifier, unit), libraries.exportsOf(set));
}

function modify(exports: Exports, modifier: List, unit: Unit): Exports {
  const operation = headName(modifier)!;
  const shape = new Shape(modifier, USAGES.get(operation)!);
  const operands = (operation === 'prefix' ? shape.operands(2, 2) : shape.operands(1)).slice(1);
  const exported = (part: Syntax): string => {
    const { name, at } = shape.identifier(part);
    if (exports.has(name)) return name;
    const library = unit.compilation.libraries.standardExporterOf(name);
    const advice = library ? `; it is in ${library}` : '';
    throw new SourceError(at, `${quoted(name)} is not among the names of this import set${advice}`);
  };
  const renamed = (rename: (name: string) => string): Exports =>
    new Map([...exports].map(([name, meaning]) => [rename(name), meaning]));

  if (operation === 'prefix') return renamed((name) => shape.identifier(operands[0]).name + name);
  if (operation === 'rename') {
    const pairs = operands.map((pair) => shape.list(pair, 2, 2));
    const names = new Map(pairs.map(([from, to]) => [exported(from), shape.identifier(to).name]));
    return renamed((name) => names.get(name) ?? name);
  }
  const listed = new Set(operands.map(exported));
  return new Map([...exports].filter(([name]) => listed.has(name) === (operation === 'only')));
}
