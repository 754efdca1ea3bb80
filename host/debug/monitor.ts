/** The commands that gdb passes on after the word `monitor`. */
import { byName } from '../../emulator/engines/registers.ts';
import { UserError } from '../../hdl/errors/user-error.ts';
import { didYouMean } from '../options/text.ts';
import { EVENTS } from '../options/triggers.ts';
import { choice, count, type ValueType } from '../options/values.ts';
import { formatCount, printable, textRows } from '../output/text-table.ts';
import type { Locator } from '../run/locator.ts';
import { formatBacktrace } from '../run/whereabouts.ts';
import { globalsOf } from '../scheme/debug-info/procedures.ts';
import { ValueReader } from '../trace/read-value.ts';
import type { Debuggee, Goal } from './debuggee.ts';
import { eventAt } from './goals.ts';
import { LONGEST_WINDOW, type Lookback } from './lookback.ts';

export interface Monitored {
  readonly debuggee: Debuggee;
  readonly locator: Locator;
  /** Absent on the model. */
  readonly lookback?: Lookback;
  readonly labels: Uint8Array;
  /** Runs the program, for as long as gdb cares to wait. */
  advance(goal: Goal): Promise<void>;
}

interface Command {
  readonly operands: string;
  readonly meaning: string;
  /** `rest` is all that follows the command's name. */
  perform(subject: Monitored, rest: string): string | Promise<string>;
}

const VALUE_LIMITS = { parts: 400, characters: 2000 };
const MOST_BACKTRACE_ENTRIES = 10_000;
const USUAL_WINDOW = 20;

const COMMANDS: Readonly<Record<string, Command>> = {
  cycle: {
    operands: '[N]',
    meaning: 'Run one cycle, or N, and show the pipeline',
    async perform(subject, rest) {
      const { debuggee, advance } = subject;
      const lookback = clocked(subject);
      const end = debuggee.engine.time + (operand(count({ min: 0 }), rest) ?? 1);
      if (debuggee.engine.time < end) await advance(() => debuggee.engine.time >= end);
      return lookback.present() + ending(debuggee);
    },
  },
  trap: {
    operands: '[EVENT]',
    meaning: 'Run to the next trap or collection, or to the next of one kind',
    async perform({ debuggee, locator, lookback, labels, advance }, rest) {
      const wanted = operand(choice(EVENTS), rest);
      let found = '';
      await advance((moment) => {
        const event = eventAt(labels, moment);
        if (event === undefined || event !== (wanted ?? event)) return false;
        const time = lookback ? `in cycle ${formatCount(debuggee.engine.time)}` : '';
        found = `${locator.placeMessage(moment.from, `${event} ${time}`.trim())}\n`;
        return true;
      });
      return found + ending(debuggee);
    },
  },
  print: {
    operands: 'WHAT',
    meaning: 'Show the Scheme value in a global variable, in a $register, or of a word such as 0x0a000011',
    perform({ debuggee, locator: { code } }, rest) {
      if (!code.program.info) throw new UserError(`${code.program.file} was not built from Scheme`);
      const reader = new ValueReader(debuggee.memory, code, VALUE_LIMITS);
      const values = new Map(Object.entries(byName(debuggee.registers())).map(([name, word]) => [`$${name}`, word]));
      for (const { name, address } of globalsOf(code.program.executable).reverse()) {
        values.set(name, reader.word(address));
      }
      const word = values.get(rest) ?? (/^(-?\d+|0x[\da-f]+)$/i.test(rest) ? Number(rest) >>> 0 : undefined);
      if (word !== undefined) return `${printable(reader.text(word))}\n`;
      const hint = didYouMean(rest, [...values.keys()]);
      throw new UserError(`\`${rest}\` is no register, number or global variable that has a place in memory${hint}`);
    },
  },
  backtrace: {
    operands: '',
    meaning: 'List the calls in progress, with a recursion on one line',
    perform: ({ debuggee, locator }) =>
      formatBacktrace(locator.whereabouts(debuggee.registers(), debuggee.memory, MOST_BACKTRACE_ENTRIES)),
  },
  window: {
    operands: '[N] [FILE]',
    meaning: `Draw the last ${USUAL_WINDOW} cycles, or N, or dump them to a .vcd, .vcd.gz or .fst`,
    perform(subject, rest) {
      const [, length = '', file] = /^(?:(-?\d+)(?:\s+|$))?(.+)?$/s.exec(rest)!;
      return clocked(subject).window(operand(count({ min: 1, max: LONGEST_WINDOW }), length) ?? USUAL_WINDOW, file);
    },
  },
  help: {
    operands: '',
    meaning: 'List these commands',
    perform() {
      const rows = Object.entries(COMMANDS).map(([name, { operands, meaning }]) => [
        `monitor ${name} ${operands}`,
        meaning,
      ]);
      return textRows(rows);
    },
  },
};

/** Gives the text to show, which for a mistake says what is wrong. */
export async function monitor(subject: Monitored, line: string): Promise<string> {
  const [, typed, rest] = /^(\S*)\s*(.*)$/s.exec(line.trim())!;
  const name = typed || 'help';
  try {
    if (Object.hasOwn(COMMANDS, name)) return await COMMANDS[name].perform(subject, rest);
    throw new UserError(`no such command${didYouMean(name, Object.keys(COMMANDS)) || '; try `monitor help`'}`);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return `${printable(`monitor ${name}: ${error.message}`)}\n`;
  }
}

function operand<T>(type: ValueType<T>, text: string): T | undefined {
  if (text === '') return undefined;
  const value = type.read(text);
  if (!type.accepts(value)) throw new UserError(`\`${text}\` must be ${type.expected}`);
  return value;
}

function clocked({ lookback }: Monitored): Lookback {
  if (!lookback) throw new UserError('the model has no cycles; run with --engine rtl');
  return lookback;
}

function ending({ end }: Debuggee): string {
  return end ? `The run is over: ${end.message ?? `the program exited with status ${end.status}`}\n` : '';
}
