/** The names that a picture shows in place of numbers. */
import { hexWord } from '../../hdl/processor/architecture/disassemble.ts';
import { MEMORY_MAP, STACK_ADDRESS } from '../../hdl/processor/architecture/memory-map.ts';
import { FIXNUM, IMMEDIATES, POINTER_BIT, TAG_MASK } from '../../hdl/processor/architecture/objects.ts';
import type { Enumeration } from '../../hdl/language/netlist/netlist.ts';
import { microLabels, type Microcode } from '../../microcode/index.ts';
import type { CodeMap } from '../program/code-map.ts';
import { isEvent } from '../options/triggers.ts';

export interface Term {
  readonly text: string;
  readonly colour?: string;
}

export interface Vocabulary {
  /** Names its filter file. */
  readonly name: string;
  term(value: number): Term | undefined;
}

/** Backgrounds for GTKWave's white text. */
const COLOURS = { trap: 'red3', handler: 'DarkOrange4', checked: 'DarkMagenta', heap: 'DarkGreen', stack: 'blue4' };

/** Beyond this a word that ends in two zeros is more likely an address than a fixnum. */
const LARGEST_LIKELY_FIXNUM = 2 ** 13;

const IMMEDIATE_TEXTS: Readonly<Record<string, string>> = { false: '#f', true: '#t', null: '()' };

export function immediateText(word: number): string | undefined {
  const [name] = Object.entries(IMMEDIATES).find(([, bits]) => bits === word) ?? [];
  return name && (IMMEDIATE_TEXTS[name] ?? `#<${name}>`);
}

export function enumerationVocabulary({ name, codes }: Enumeration): Vocabulary {
  const names = new Map(Object.entries(codes).map(([text, code]) => [code, text]));
  return { name, term: (value) => coloured(names.get(value)) };
}

function coloured(text: string | undefined, colour?: string): Term | undefined {
  return text === undefined ? undefined : { text, colour };
}

/** The same names, with a background for those that `colourOf` picks. */
function highlighted(name: string, plain: Vocabulary, colourOf: (text: string) => string | undefined): Vocabulary {
  return {
    name,
    term(value) {
      const text = plain.term(value)?.text;
      return coloured(text, text && colourOf(text));
    },
  };
}

export type VocabularyName =
  'instructions' | 'procedures' | 'lines' | 'steps' | 'addresses' | 'values' | 'registers' | 'traps' | 'activities';

/** `plain` has the names that the signal's own enumeration gives, if it has one. */
export function vocabulary(name: VocabularyName, code: CodeMap, microcode: Microcode, plain?: Vocabulary): Vocabulary {
  const { info } = code.program;
  const of = (term: Vocabulary['term']): Vocabulary => ({ name, term });
  switch (name) {
    case 'instructions': {
      const evicting = new Set(
        info?.evictions.filter(({ reason }) => reason !== 'overflow').map(({ address }) => address),
      );
      return of((pc) => coloured(code.instructionAt(pc), evicting.has(pc) ? COLOURS.checked : undefined));
    }
    case 'procedures':
      return of((pc) => ({ text: code.procedureAt(pc)?.name ?? '(none)' }));
    case 'lines':
      return of((pc) => {
        const at = code.lineAt(pc);
        return { text: at ? `${at.line}: ${at.text}` : '(library)' };
      });
    case 'steps': {
      const labels = microLabels(microcode);
      return of((address) => coloured(labels[address], COLOURS.handler));
    }
    case 'addresses':
      return of((address) => (info ? place(address) : undefined));
    case 'values':
      return of((word) => (info ? value(word) : undefined));
    case 'registers':
      return of((number) => ({ text: `r${number}` }));
    case 'traps':
      return highlighted(`${name}-${plain!.name}`, plain!, () => COLOURS.trap);
    case 'activities':
      return highlighted(name, plain!, (text) => (isEvent(text) ? COLOURS.handler : undefined));
  }
}

/** An address as an offset in its region, which is short enough to fit in a cycle. */
function place(address: number): Term | undefined {
  const from = (start: number, region: string, colour?: string): Term => ({
    text: `${region}+${(address - start).toString(16)}`,
    colour,
  });
  if (address >= STACK_ADDRESS) return from(STACK_ADDRESS, 'stack', COLOURS.stack);
  if (address >= MEMORY_MAP.heap)
    return address < MEMORY_MAP.heapEnd ? from(MEMORY_MAP.heap, 'heap', COLOURS.heap) : undefined;
  return address >= MEMORY_MAP.statics && address < MEMORY_MAP.text ? from(MEMORY_MAP.statics, 'globals') : undefined;
}

/** A word read as a Scheme value. Raw data has no tags, so for that this is only a guess. */
function value(word: number): Term | undefined {
  const fixnum = word >> FIXNUM.shift;
  if ((word & FIXNUM.mask) === 0 && Math.abs(fixnum) < LARGEST_LIKELY_FIXNUM) return { text: `fixnum ${fixnum}` };
  const target = word & POINTER_BIT ? place(word - (word & TAG_MASK)) : undefined;
  return target ? { ...target, text: `→${target.text}` } : { text: immediateText(word) ?? hexWord(word) };
}
