/** The instructions, steps and source lines that a film mentions. Each is kept once, and known by its index. */
import { statSync } from 'node:fs';
import { hexWord } from '../../../hdl/processor/architecture/disassemble.ts';
import { SIGNALS } from '../../../hdl/processor/system/signals.ts';
import type { Microcode } from '../../../microcode/index.ts';
import { printable } from '../../output/text-table.ts';
import type { CodeMap } from '../../program/code-map.ts';
import { Sources } from '../../source/sources.ts';
import type { Row } from '../view.ts';
import type { Excerpt, Film, Instruction, Step } from './film.ts';

const LINES_AROUND = 3;
const LONGEST_LINE = 200;

class Table<Key, Entry> {
  readonly entries: Entry[] = [];
  readonly #indices = new Map<Key, number>();

  indexOf(key: Key, make: () => Entry): number {
    if (!this.#indices.has(key)) this.#indices.set(key, this.entries.push(make()) - 1);
    return this.#indices.get(key)!;
  }
}

export class Listing {
  readonly #code: CodeMap;
  readonly #microcode: Microcode;
  readonly #stepRow: Row | undefined;
  readonly #instructions = new Table<number, Instruction>();
  readonly #steps = new Table<number, Step>();
  readonly #excerpts = new Table<string, Excerpt>();
  readonly #lines = new Map<string, string[]>();

  /** `stepRow` is the row of a waveform that has the step of a routine, in a machine that has routines. */
  constructor(code: CodeMap, microcode: Microcode, stepRow?: Row) {
    this.#code = code;
    this.#microcode = microcode;
    this.#stepRow = stepRow;
  }

  instruction(pc: number): number {
    return this.#instructions.indexOf(pc, () => ({
      text: printable(this.#code.instructionAt(pc) ?? hexWord(pc)),
      procedure: printable(this.#code.procedureAt(pc)?.name ?? ''),
    }));
  }

  step(value: number): number {
    return this.#steps.indexOf(value, () => ({
      label: this.#stepRow!.vocabulary?.term(value)?.text ?? String(value),
      transfers: this.#isMicrocode ? this.#microcode.lines[value].step.map(({ text }) => text).join('; ') : '',
    }));
  }

  /** There must be a line for this address. */
  excerpt(pc: number): number {
    const { file, line } = this.#code.lineAt(pc)!;
    return this.#excerpts.indexOf(`${file}:${line}`, () => {
      if (!this.#lines.has(file)) this.#lines.set(file, this.#textOf(file).split('\n'));
      const lines = this.#lines.get(file)!;
      const firstLine = line > lines.length ? line : Math.max(1, line - LINES_AROUND);
      const texts = line > lines.length ? [''] : lines.slice(firstLine - 1, firstLine + 2 * LINES_AROUND);
      const shown = (each: string): string => printable(each.slice(0, LONGEST_LINE).replaceAll('\t', '    '));
      return { file: printable(file), line, firstLine, texts: texts.map(shown) };
    });
  }

  tables(): Pick<Film, 'instructions' | 'routines' | 'excerpts'> {
    const title = this.#isMicrocode ? 'Microcode' : 'Copier';
    return {
      instructions: this.#instructions.entries,
      routines: this.#stepRow && { title, steps: this.#steps.entries },
      excerpts: this.#excerpts.entries,
    };
  }

  /** A Scheme executable holds its source. DWARF only names the file, which may be gone. */
  #textOf(file: string): string {
    const { info } = this.#code.program;
    try {
      return info?.sources.get(file) ?? (statSync(file).isFile() ? new Sources().load({ file }) : '');
    } catch {
      return '';
    }
  }

  get #isMicrocode(): boolean {
    return this.#stepRow?.path === SIGNALS.microcode.pc;
  }
}
