import type { Print, PrintedValue } from '../../netlist/netlist.ts';
import { indent } from '../lines.ts';
import { literal } from './constants.ts';
import type { Expressions } from './expressions.ts';
import { govern } from './statements.ts';

const FAILURES = { assert: 'assertion', assume: 'assumption' } as const;
const PLACEHOLDERS = { 2: '%b', 10: '%0d', 16: '%h' } as const;

/** What watches a module. Yosys defines `FORMAL` when it reads a design for proof, and `SYNTHESIS` otherwise. */
export function verification(logic: Expressions): string[] {
  const { assertions, covers, prints } = logic.module;
  const proofs = [
    ...assertions.map(({ kind, violated }) => `always @* if (!reset) ${kind} (${logic.negation(violated)});`),
    ...covers.map(({ hit }) => `always @* if (!reset) cover (${logic.value(hit)});`),
  ];
  // One block keeps the lines in order, and before a failure that ends the run.
  const checks = [
    ...prints.flatMap((each) => print(logic, each)),
    ...assertions.flatMap(({ kind, violated, location, message }) => [
      `if (${logic.value(violated)})`,
      `  $fatal(1, "${formatText(location)}: ${FAILURES[kind]} failed in %m: ${formatText(message)}");`,
    ]),
  ];
  if (proofs.length + checks.length === 0) return [];
  const simulation = checks.length > 0 ? govern('always @(posedge clock) if (!reset)', checks) : [];
  return ['`ifdef FORMAL', ...proofs, '`elsif SYNTHESIS', '`else', ...simulation, '`endif'];
}

function print(logic: Expressions, { enable, parts }: Print): string[] {
  const writes = [...parts, '\n'].flatMap((part) =>
    typeof part === 'string' ? writeText(part) : writeValue(logic, part),
  );
  return govern(`if (${logic.value(enable)})`, writes);
}

function writeText(text: string): string {
  return `$write("${formatText(text)}");`;
}

function writeValue(logic: Expressions, { cell, radix, signed, enumeration }: PrintedValue): string[] {
  const value = logic.value(cell);
  const number = `$write("${PLACEHOLDERS[radix]}", ${signed ? `$signed(${value})` : value});`;
  if (!enumeration) return [number];
  const { width } = logic.module.cells[cell];
  const members = Object.entries(enumeration.codes).map(
    ([name, code]) => `${literal(width, BigInt(code))}: ${writeText(name)}`,
  );
  return [`case (${value})`, ...indent([...members, `default: ${number}`]), 'endcase'];
}

/** Any text as part of a format string, in which it then means only itself. */
function formatText(text: string): string {
  const escape = (byte: number): string => `\\${byte.toString(8).padStart(3, '0')}`;
  return text.replaceAll('%', '%%').replace(/[^ -~]|["\\`]/gu, (other) => [...Buffer.from(other)].map(escape).join(''));
}
