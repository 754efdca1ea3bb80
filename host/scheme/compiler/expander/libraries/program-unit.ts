import { quoted, SourceError } from '../../../../source/source-error.ts';
import type { List, Syntax } from '../../reader/syntax.ts';
import type { Compilation } from '../compilation.ts';
import { KEYWORDS } from '../forms/keywords.ts';
import { scanTopLevel } from '../scan.ts';
import type { Keyword } from '../scope.ts';
import { keywordOf } from '../shapes.ts';
import { importInto } from './import-sets.ts';
import { Unit } from './unit.ts';

/** A program that starts with `import` sees what it imports. Any other sees all the standard libraries. */
export function scanProgram(forms: readonly Syntax[], compilation: Compilation): Unit {
  const unit = new Unit(compilation);
  if (forms.length === 0) return unit;
  const { at } = forms[0];
  const defaults = new Map(compilation.libraries.allStandardExports());
  // A portable program may choose its later imports by feature, whatever its first one brought in.
  defaults.delete('cond-expand');
  let hasImported = false;

  const topLevelOnly = (action: (form: List) => void): Keyword => ({
    kind: 'definition',
    define(form, scope) {
      if (scope !== unit) throw new SourceError(form.at, `${quoted(keywordOf(form))} belongs at the top level`);
      action(form);
    },
  });
  const importForm = (form: List): void => {
    if (!hasImported && unit.isEmpty) unit.forget(defaults);
    hasImported = true;
    importInto(unit, form);
  };
  const always = new Map([
    ['import', topLevelOnly(importForm)],
    ['define-library', topLevelOnly((form) => compilation.libraries.declare(form))],
    ['cond-expand', KEYWORDS['cond-expand']],
  ]);

  unit.import(defaults, at);
  unit.import(always, at);
  // A program written for R5RS is free to call a procedure `guard` or `include`, above its definition too.
  const reserved = compilation.libraries.standardNames('(scheme r5rs)');
  for (const name of defaults.keys()) if (!reserved.has(name)) unit.unreserved.add(name);
  scanTopLevel(forms, unit, unit);
  return unit;
}
