import { UserError } from '../../../errors/user-error.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { type EmittedDesign, printHierarchy } from '../hierarchy.ts';
import { paragraphs } from '../lines.ts';
import { printModule } from './module.ts';
import { RESERVED } from './reserved.ts';

/** The warnings of `verilator --lint-only -Wall` that the text turns off, and why. */
const LINT_WAIVERS: Readonly<Record<string, string>> = {
  DECLFILENAME: 'One file holds every module.',
  UNUSEDSIGNAL: 'Every signal of the source is kept, and a slice leaves other bits unread.',
  VARHIDDEN: 'A signal may have the name of the instance that holds it.',
  CASEOVERLAP: 'Patterns may overlap; the first that matches wins, as in the source.',
  CMPCONST: 'A parameter of the design can make a comparison constant.',
  UNSIGNED: 'The same, where the constant is zero.',
};

const COLUMNS = 120;

/**
 * A design as Verilog-2005, a module for each distinct instance. The top and all modules that hold state gain the inputs
 * `clock` and `reset`. Registers and memories start with their initial values; `reset` is synchronous and leaves
 * memories alone.
 */
export function emitVerilog(netlist: Netlist): EmittedDesign {
  const dialect = { reserved: RESERVED, readsOutputs: false, print: printModule };
  const { modules, ...design } = printHierarchy(netlist, dialect);
  const waivers = Object.entries(LINT_WAIVERS).map(([code, why]) => `/* verilator lint_off ${code} */ // ${why}`);
  const lines = paragraphs([
    [`// ${design.top}, emitted by Flophouse.`, '/* verilator lint_save */', ...waivers],
    ...modules.map(({ name, lines }) => [`module ${name} (`, ...lines.flatMap(fold), 'endmodule']),
    ['/* verilator lint_restore */'],
  ]);
  return { ...design, text: `${lines.join('\n')}\n` };
}

/** Breaks a long line at its spaces, unless it holds a string. */
function fold(line: string): string[] {
  if (line.length <= COLUMNS || line.includes('"')) return [line];
  const margin = line.slice(0, line.search(/\S/));
  const [first, ...words] = line.trim().split(' ');
  const lines = [margin + first];
  for (const word of words) {
    if (lines[lines.length - 1].length + word.length < COLUMNS) lines[lines.length - 1] += ` ${word}`;
    else lines.push(`${margin}    ${word}`);
  }
  return lines;
}

/** The signals and memories that a C++ driver needs, by their paths in the test bench. */
export interface DriverAccess {
  readonly read?: readonly string[];
  /** Verilator re-evaluates all that depends on these at every `eval`, so list only what the driver changes. */
  readonly write?: readonly string[];
}

/**
 * A Verilator configuration file (`.vlt`) that lets a driver reach inside a design. With `place` from `design.places`,
 * the data is at `context.scopeFind(["TOP", design.top, ...place.instances].join("."))->varFind(place.name)->datap()`.
 */
export function verilatorConfig(design: EmittedDesign, { read = [], write = [] }: DriverAccess): string {
  const grant = (access: string) => (path: string) => {
    const place = design.places.get(path);
    if (!place) throw new UserError(`${design.top} has no signal or memory \`${path}\``);
    return `public_flat_${access} -module "${place.module}" -var "${place.name}"`;
  };
  return ['`verilator_config', ...new Set([...read.map(grant('rd')), ...write.map(grant('rw'))]), ''].join('\n');
}
