/** Shows the board's present cycle, and the cycles that led up to it. */
import { History, type BenchEngine } from '../../emulator/engines/history.ts';
import { textWaveform } from '../../emulator/simulator/index.ts';
import { UserError } from '../../hdl/errors/user-error.ts';
import type { SystemParameters } from '../../hdl/processor/parts/parameters.ts';
import type { Microcode } from '../../microcode/index.ts';
import { OPTIONS } from '../options/table.ts';
import { checkOutputs } from '../output/files.ts';
import { formatCount, textTable } from '../output/text-table.ts';
import type { CodeMap } from '../program/code-map.ts';
import { closeAll } from '../run/close-all.ts';
import { MOST_DIAGRAM_CYCLES, openDiagram } from '../trace/diagram.ts';
import { dumpFiles, openDump } from '../trace/dump.ts';
import { intercept } from '../trace/intercept.ts';
import { formatCaptured } from '../trace/report.ts';
import { recordableWithin, type Output, type Scene } from '../trace/scene.ts';
import { signalsOf } from '../trace/signal-names.ts';
import { select } from '../trace/view.ts';

export const LONGEST_WINDOW = MOST_DIAGRAM_CYCLES;

export class Lookback {
  /** What the host is to drive, so that all it does can be done again. */
  readonly engine: BenchEngine;
  readonly #board: BenchEngine;
  readonly #parameters: SystemParameters;
  readonly #subject: Pick<Scene, 'code' | 'microcode' | 'selection'>;
  #history: History | undefined;
  #since = 0;

  constructor(board: BenchEngine, parameters: SystemParameters, code: CodeMap, microcode: Microcode) {
    this.#board = board;
    this.#parameters = parameters;
    const selection = select([], signalsOf(board.bench.netlist), code, microcode, parameters);
    this.#subject = { code, microcode, selection };
    this.engine = intercept(board, {
      run: () => (this.#history?.advance(), Infinity),
      write: (address, bytes) => this.#history?.beforeWrite(address, bytes),
      finishSystemCall: (result) => this.#history?.beforeSystemCallEnds(result),
    });
    this.restart();
  }

  /** Forgets the past, which a change to the machine would keep from leading to the present. */
  restart(): void {
    this.close();
    this.#history = new History(this.#board, this.#parameters, LONGEST_WINDOW);
    this.#since = this.#board.time;
  }

  /** The rows of a waveform that have something to say in the cycle that is about to be clocked. */
  present(): string {
    const { bench } = this.#board;
    const rows = this.#subject.selection.view
      .filter(({ when }) => when === undefined || bench.peek(when))
      .map(({ title, path, vocabulary }) => {
        const value = bench.peek(path);
        return [title, vocabulary?.term(value)?.text ?? value.toString(16)];
      });
    return textTable({ columns: [{ title: 'cycle' }, { title: formatCount(bench.cycle) }], rows });
  }

  /** Gives the latest cycles as a diagram, or writes all their signals to a file and says so. */
  window(cycles: number, file?: string): string {
    const engine = this.#board;
    const window = { first: Math.max(this.#since, engine.time - cycles), last: engine.time - 1 };
    if (window.last < window.first) throw new UserError('there is no cycle to show yet');
    if (file !== undefined && !/\.(vcd|vcd\.gz|fst)$/.test(file)) {
      throw new UserError(`the name of a dump must end in .vcd, .vcd.gz or .fst, and ${file} does not`);
    }
    const files = file === undefined ? undefined : dumpFiles(file);
    checkOutputs([files?.dump, files?.saveFile], [this.#subject.code.program.file]);
    let text = '';
    const outputs: Output[] = [];
    const open = (): void => {
      const warn = (message: string): void => void (text += `${message}\n`);
      const [recordable, maxBytes] = [recordableWithin(engine, window), OPTIONS.maxDump.default];
      const scene = { ...this.#subject, engine, recordable, window, maxBytes, warn };
      outputs.push(
        files ? openDump(files, scene) : openDiagram(scene, (waveform) => (text += `${textWaveform(waveform)}\n`)),
      );
    };
    try {
      this.#history!.revisit(window.first, open, () => Infinity);
    } finally {
      closeAll(outputs);
    }
    return text + formatCaptured({ firstCycle: window.first, lastCycle: window.last, saveFile: files?.saveFile });
  }

  close(): void {
    this.#history?.close();
    this.#history = undefined;
  }
}
