import type { Enumeration } from '../../hdl/language/netlist/netlist.ts';

/** A variable of the dump. Its path runs from the top module down to its own name. */
export interface Variable {
  readonly path: readonly string[];
  /** The dotted end of the path that lies within its instance. */
  readonly name: string;
  readonly width: number;
  readonly enumeration?: Enumeration;
  readonly isRegister: boolean;
  readonly code: string;
}

interface Module {
  readonly lines: string[];
  readonly children: Map<string, Module>;
}

/** Codes start after `#` and `$`, which some readers mistake for a time or a keyword. */
const FIRST_CHARACTER = '%'.charCodeAt(0);
const CHARACTERS = '~'.charCodeAt(0) - FIRST_CHARACTER + 1;

/** The short code by which changes refer to the variable with this index. */
export function identifierCode(index: number): string {
  const last = String.fromCharCode(FIRST_CHARACTER + (index % CHARACTERS));
  return index < CHARACTERS ? last : identifierCode(Math.floor(index / CHARACTERS) - 1) + last;
}

/** One step of a path, as a dump spells it. */
export function vcdName(name: string): string {
  return name.replace(/\W/g, '_');
}

/** The declarations of a dump. It has no date, so that equal runs give equal files. */
export function vcdHeader(variables: readonly Variable[]): string {
  const root: Module = { lines: [], children: new Map() };
  for (const { path, width, isRegister, code } of variables) {
    const names = path.map(vcdName);
    const name = names.pop();
    let module = root;
    for (const step of names) {
      if (!module.children.has(step)) module.children.set(step, { lines: [], children: new Map() });
      module = module.children.get(step)!;
    }
    const range = width > 1 ? ` [${width - 1}:0]` : '';
    module.lines.push(`$var ${isRegister ? 'reg' : 'wire'} ${width} ${code} ${name}${range} $end`);
  }
  return ['$version Flophouse $end', '$timescale 1ns $end', ...linesOf(root), '$enddefinitions $end', ''].join('\n');
}

function linesOf({ lines, children }: Module): string[] {
  return lines.concat(
    [...children].flatMap(([name, child]) => [`$scope module ${name} $end`, ...linesOf(child), '$upscope $end']),
  );
}
