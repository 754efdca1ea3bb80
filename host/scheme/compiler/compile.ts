/** The Scheme compiler, from source to an executable. docs/compiler.md follows a program through the passes. */
import type { AddedInstruction } from '../../../hdl/processor/architecture/instructions.ts';
import { listing } from '../../assembler/listing.ts';
import type { Source } from '../../source/sources.ts';
import { printForms } from './expanded/print-expanded.ts';
import { environmentOf, MACHINE_LIBRARY, ON_DEMAND_FOLDER, UNICODE_FOLDER } from './environment.ts';
import { readFeedback } from './escape/feedback.ts';
import { expandProgram } from './expander/program.ts';
import { printGraph } from './flow/print-flow.ts';
import { link } from './link/link.ts';
import type { Target } from './target.ts';
import { printClause } from './tree/print-tree.ts';
import { WholeProgram, type Inspector } from './whole-program.ts';

export interface Compiled {
  readonly elf: Uint8Array;
  readonly warnings: string[];
  /** Every file that was read or looked for, the library's too. */
  readonly files: string[];
  /** The assembly language, under the source lines that it came from. */
  listing(): string;
  /** The user's code as the passes before that have it: the expanded tree, then each clause's tree and flow graph. */
  passes(): string;
}

/** Any fault in the source is a `UserError` that names the place. */
export function compileScheme(
  source: Source & {
    readonly foldCase?: boolean;
    readonly feedback?: string;
    readonly added?: readonly AddedInstruction[];
  },
  target: Target,
  layoutSeed = 0,
): Compiled {
  const environment = environmentOf(target, source.foldCase, layoutSeed, source.added);
  const libraryFiles = new Set(environment.library.map(({ file }) => file));
  const expanded = expandProgram({ ...source, ...environment });
  const { sources } = expanded;
  for (const file of sources.texts.keys()) {
    if ([UNICODE_FOLDER, ON_DEMAND_FOLDER].some((folder) => file.startsWith(folder))) libraryFiles.add(file);
  }
  const userFiles = new Map([...sources.texts].filter(([file]) => !libraryFiles.has(file)));
  const feedback = source.feedback === undefined ? undefined : readFeedback(source.feedback, userFiles);
  const whole = (inspect?: Inspector): WholeProgram =>
    new WholeProgram(expanded, libraryFiles, target, layoutSeed, inspect, feedback);
  const { elf, assembly } = link(whole(), sources, userFiles);
  return {
    elf,
    warnings: [...expanded.doubts, ...expanded.warnings].map(({ message }) => message),
    files: [...sources.texts.keys(), ...expanded.absent, source.feedback ?? []]
      .flat()
      .filter((file) => file !== MACHINE_LIBRARY),
    listing: () => listing(assembly, (location) => sources.line(location), source.added),
    passes() {
      const parts = [printForms(expanded.program.forms)];
      whole((clause, graph) => {
        if (!clause.procedure.library) parts.push(printClause(clause), printGraph(graph));
      });
      return `${parts.join('\n\n')}\n`;
    },
  };
}
