/** The parts of `define-library` (R7RS section 5.6.1). */
import { SourceError } from '../../../../source/source-error.ts';
import type { Identifier, List, Syntax } from '../../reader/syntax.ts';
import { beginForm, includeForm } from '../forms/basic.ts';
import { condExpandForm } from '../forms/features.ts';
import type { Scope } from '../scope.ts';
import { headName, Shape } from '../shapes.ts';

export interface LibraryDeclarations {
  readonly imports: List[];
  readonly exports: { readonly internal: Identifier; readonly external: string }[];
  readonly body: Syntax[];
}

function namePart(part: Syntax): string | undefined {
  if (part.kind === 'identifier') return part.name;
  const isNumber = part.kind === 'literal' && part.value.kind === 'integer' && part.value.value >= 0n;
  return isNumber ? `${part.value.value}` : undefined;
}

/** The first piece of `name` that keeps it from being a library's name. */
function faultIn(name: Syntax): Syntax | undefined {
  if (name.kind !== 'list' || name.tail || name.items.length === 0) return name;
  return name.items.find((part) => namePart(part) === undefined);
}

export function isLibraryName(name: Syntax): name is List {
  return faultIn(name) === undefined;
}

/** The parts of a library's name: `(srfi 1)` has `srfi` and `1`. */
export function nameParts(name: Syntax): string[] {
  if (isLibraryName(name)) return name.items.map((part) => namePart(part)!);
  throw new SourceError(
    faultIn(name)!.at,
    'a library name is a list of identifiers and numbers, such as (scheme base)',
  );
}

export function libraryName(name: Syntax): string {
  return `(${nameParts(name).join(' ')})`;
}

export function definedName(definition: List): string {
  return libraryName(new Shape(definition, '(name ...) declaration ...').operands(1)[0]);
}

/** Sorts a library's declarations by kind, following `cond-expand` and inclusions. */
export function gatherDeclarations(definition: List, scope: Scope): LibraryDeclarations {
  const found: LibraryDeclarations = { imports: [], exports: [], body: [] };
  const pending = definition.items.slice(2).reverse();
  const append = (target: Syntax[], forms: readonly Syntax[]): void => forms.forEach((form) => target.push(form));
  for (let next = pending.pop(); next; next = pending.pop()) {
    const form = next as List;
    const kind = headName(next);
    if (kind) scope.compilation.budget.spend(form.items.length);
    switch (kind) {
      case 'import':
        found.imports.push(form);
        break;
      case 'export':
        addExports(form, found);
        break;
      case 'begin':
        append(found.body, beginForm(form));
        break;
      case 'include':
      case 'include-ci':
        append(found.body, includeForm(kind === 'include-ci')(form, scope));
        break;
      case 'include-library-declarations':
        append(pending, includeForm(false)(form, scope).toReversed());
        break;
      case 'cond-expand':
        append(pending, condExpandForm(form, scope).toReversed());
        break;
      default:
        throw new SourceError(next.at, "this is not a library declaration; a library's code goes inside `(begin ...)`");
    }
  }
  return found;
}

function addExports(form: List, { exports }: LibraryDeclarations): void {
  const shape = new Shape(form, 'name ... (rename name new-name) ...');
  for (const item of shape.operands(0)) {
    const [internal, external] = headName(item) === 'rename' ? shape.list(item, 3, 3).slice(1) : [item, item];
    exports.push({ internal: shape.identifier(internal), external: shape.identifier(external).name });
  }
}
