import { disassemble, hexWord } from '../../hdl/processor/architecture/disassemble.ts';
import { OPCODES } from '../../hdl/processor/architecture/encoding.ts';
import type { AddedInstruction } from '../../hdl/processor/architecture/instructions.ts';
import type { Location } from '../source/location.ts';
import type { AssembledSection, Assembly } from './assemble.ts';
import type { Instruction, Label, Operand } from './program.ts';

/** Gives the text of the line that a location is on, if it can be had. */
export type SourceLine = (location: Location) => string | undefined;

/** Where the assembly language starts, past the address and the word. */
const MARGIN = ' '.repeat(20);

/** A program as people read it: addresses, words and assembly language, under the source lines that they came from. */
export function listing(
  assembly: Assembly,
  sourceLine: SourceLine = () => undefined,
  added?: readonly AddedInstruction[],
): string {
  const names = new Names(assembly, added);
  return assembly.sections.map((section) => sectionLines(section, names, sourceLine).join('\n') + '\n').join('\n');
}

/** Calls each label by its symbol, or else by a number in order of definition. */
class Names {
  readonly #byLabel = new Map<Label, string>();
  readonly #byAddress = new Map<number, string>();
  readonly added?: readonly AddedInstruction[];

  constructor({ sections }: Assembly, added?: readonly AddedInstruction[]) {
    this.added = added;
    let unnamed = 0;
    for (const { items, address, offsets } of sections) {
      items.forEach((item, i) => {
        if (item.kind !== 'label') return;
        const name = item.symbol ?? `.L${++unnamed}`;
        this.#byLabel.set(item, name);
        if (!this.#byAddress.has(address + offsets[i])) this.#byAddress.set(address + offsets[i], name);
      });
    }
  }

  readonly nameOf = (address: number): string | undefined => this.#byAddress.get(address);

  operand(operand: Operand): string {
    if (typeof operand === 'number') return String(operand);
    if (operand.kind === 'label') return this.#byLabel.get(operand)!;
    const { label, addend, part } = operand;
    const sum = this.operand(label) + (addend > 0 ? '+' : '') + (addend === 0 ? '' : addend);
    return part === 'whole' ? sum : `${sum}@${part}`;
  }

  /** Names the addresses that an instruction shows only as numbers. */
  remark({ spelling, operands }: Instruction): string {
    const fields = OPCODES[spelling].row.operands;
    const addresses = operands.filter((operand, i) => typeof operand !== 'number' && fields[i].kind !== 'target');
    return addresses.map((operand) => `  # ${this.operand(operand)}`).join('');
  }
}

function sectionLines(section: AssembledSection, names: Names, sourceLine: SourceLine): string[] {
  const { name, address, bytes, items, offsets } = section;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const lines = [`${MARGIN}.section ${name}`];
  const emit = (offset: number, content: string, text: string): void => {
    lines.push(`${hexWord(address + offset)}  ${content.padEnd(8)}  ${text}`);
  };
  let shown: Location | undefined;
  items.forEach((item, i) => {
    const [start, end] = [offsets[i], offsets[i + 1]];
    switch (item.kind) {
      case 'label':
        lines.push(`${names.operand(item)}:`);
        break;
      case 'comment':
        lines.push(...item.text.split('\n').map((line) => `${MARGIN}# ${line}`));
        break;
      case 'source': {
        const { location } = item;
        if (location && (location.file !== shown?.file || location.line !== shown.line)) {
          lines.push(`# ${location.file}:${location.line}: ${sourceLine(location)?.trim() ?? ''}`.trimEnd());
        }
        shown = location;
        break;
      }
      case 'instruction':
        if (item.remark) lines.push(`${MARGIN}# ${item.remark}`);
        for (let offset = start; offset < end; offset += 4) {
          const word = view.getUint32(offset);
          emit(offset, hexWord(word), disassemble(word, address + offset, names) + names.remark(item));
        }
        break;
      case 'word':
        emit(start, hexWord(view.getUint32(start)), `.long   ${names.operand(item.value)}`);
        break;
      case 'bytes':
        for (let offset = start; offset < end; offset += 16) {
          emit(offset, '', `.byte   ${bytes.subarray(offset, Math.min(offset + 16, end)).join(',')}`);
        }
        break;
      case 'space':
        emit(start, '', `.space  ${item.size}`);
        break;
      case 'align':
        if (end > start) emit(start, '', `.balign ${item.boundary}`);
        break;
    }
  });
  return lines;
}
