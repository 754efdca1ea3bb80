/** The vocabulary in which routines are written. docs/microcode.md describes each word. */
import { WORD_BYTES } from '../../hdl/processor/architecture/objects.ts';
import type { Choice, SIZES } from '../../hdl/processor/coprocessor/sequencer/microword.ts';
import type { Transfer } from './source.ts';

type A = Choice<'a'>;
type B = Exclude<Choice<'b'>, 'constant'> | number;

/** A part of a transfer. */
type Phrase = Transfer;

const phrase = (text: string, fields: Transfer['fields']): Phrase => ({ text, fields });

function show(operand: string | number): string {
  return typeof operand === 'number' && operand > 9 ? `0x${operand.toString(16)}` : String(operand);
}

/** A negative constant stands for its two's complement. */
function choose(field: 'b' | 'stackData', source: string | number): Transfer['fields'] {
  if (typeof source === 'string') return { [field]: source };
  return { [field]: 'constant', constant: source < 0 && source >= -(2 ** 31) ? source + 2 ** 32 : source };
}

const onB = (b: B): Transfer['fields'] => choose('b', b);

function offsetText(base: string, offset: number): string {
  return offset === 0 ? base : `${base} ${offset < 0 ? '-' : '+'} ${Math.abs(offset)}`;
}

// The ALU

function binary(operation: Choice<'operation'>, symbol: string): (a: A, b: B) => Phrase {
  return (a, b) => phrase(`${a} ${symbol} ${show(b)}`, { operation, a, ...onB(b) });
}

export const add = binary('add', '+');
export const sub = binary('sub', '-');
export const and = binary('and', '&');

export function withoutLowestOne(a: A): Phrase {
  return phrase(`${a} & (${a} - 1)`, { operation: 'andSum', a, ...onB(-1) });
}

/** A number as the destination is that general register. Setting `pc` sends the core's fetch there. */
export function set(
  destination: Exclude<Choice<'destination'>, 'none' | 'register'> | number,
  source: A | number | Phrase,
): Transfer {
  const { text, fields } =
    typeof source === 'object'
      ? source
      : phrase(
          show(source),
          typeof source === 'number' ? { operation: 'b', ...onB(source) } : { operation: 'a', a: source },
        );
  return typeof destination === 'number'
    ? phrase(`r${destination} ← ${text}`, { ...fields, destination: 'register', register: destination })
    : phrase(`${destination} ← ${text}`, { ...fields, destination });
}

/** Makes `selected` the general register whose number is that of the lowest bit set in `a`. */
export function selectLowest(a: A): Transfer {
  return phrase(`select the lowest of ${a}`, { selects: true, a });
}

/** The words after the header in `stackWord`, or the slots of the descriptor in `heapWord`. */
export function count(what: Exclude<Choice<'count'>, 'keep'>): Transfer {
  return phrase(`count ← ${what}`, { count: what });
}

// The stack port

type StackBase = Exclude<Choice<'stackBase'>, 'objectOnA'>;

function inStack(base: StackBase, offset: number): Phrase {
  return phrase(`stack[${offsetText(base, offset)}]`, { stackBase: base, stackOffset: offset });
}

export function loadStack(base: StackBase, offset = 0): Transfer {
  const { text, fields } = inStack(base, offset);
  return phrase(`stackWord ← ${text}`, { ...fields, stack: 'load' });
}

/** Loads a word of the object that `a` points at. */
export function loadObject(a: A, offset = 0): Transfer {
  const fields = { stack: 'load', stackBase: 'objectOnA', stackOffset: offset, a };
  return phrase(`stackWord ← stack[${offsetText(`object of ${a}`, offset)}]`, fields);
}

/** Counts one word off and loads it, or gives zero for a dead slot and once the count has run out. */
export const streamStack = phrase('stackWord ← stream', { ...inStack('cursor', WORD_BYTES).fields, stack: 'stream' });

function stackWriter(
  stack: 'store' | 'mark',
  suffix: string,
): (base: StackBase, offset: number, data: Exclude<Choice<'stackData'>, 'constant'> | number) => Transfer {
  return (base, offset, data) => {
    const { text, fields } = inStack(base, offset);
    return phrase(`${text} ← ${show(data)}${suffix}`, { ...fields, ...choose('stackData', data), stack });
  };
}

/** Each store clears the mark of its doubleword, or sets it. */
export const storeStack = stackWriter('store', '');
export const storeMarked = stackWriter('mark', ', marked');

// The heap port

type HeapBase = Choice<'heapBase'>;
type HeapData = Choice<'heapData'>;

/** An offset that is a name is the distance from the text to that table. */
export function loadHeap(base: HeapBase, offset: number | Exclude<Choice<'heapTable'>, 'none'> = 0): Transfer {
  return typeof offset === 'number'
    ? phrase(`heapWord ← heap[${offsetText(base, offset)}]`, { heap: 'load', heapBase: base, heapOffset: offset })
    : phrase(`heapWord ← ${offset}[${base}]`, { heap: 'load', heapBase: base, heapTable: offset });
}

export const loadNext = phrase('heapWord ← heap[scan++]', { heap: 'next', heapBase: 'scan' });

/** Counts one word off and loads it from `scan`, unless the count has run out. */
export const streamHeap = phrase('heapWord ← stream', { heap: 'stream', heapBase: 'scan' });

export function storeHeap(base: HeapBase, offset: number, data: HeapData): Transfer {
  const fields = { heap: 'store', heapBase: base, heapOffset: offset, heapData: data };
  return phrase(`heap[${offsetText(base, offset)}] ← ${data}`, fields);
}

export function append(data: HeapData): Transfer {
  return phrase(`heap[hp++] ← ${data}`, { heap: 'append', heapBase: 'hp', heapData: data });
}

/** Appends a word that is no Scheme value, whatever it looks like. */
export function appendRaw(data: HeapData): Transfer {
  return phrase(`heap[hp++] ← raw ${data}`, { heap: 'appendRaw', heapBase: 'hp', heapData: data });
}

// Tests

type Tested = Exclude<B, (typeof SIZES)[number]>;
type TestOfA = 'stackPointer' | 'pair' | 'header';
type Test = Exclude<Choice<'test'>, 'never' | 'equal' | 'anyBits' | TestOfA> | Phrase;

export function is(test: TestOfA, a: A): Phrase {
  return phrase(`${test}(${a})`, { test, a });
}

export function equal(a: A, b: Tested): Phrase {
  return phrase(`${a} = ${show(b)}`, { test: 'equal', a, ...onB(b) });
}

export function anyBits(a: A, b: Tested): Phrase {
  return phrase(`${a} & ${show(b)}`, { test: 'anyBits', a, ...onB(b) });
}

function brancher(negated: boolean, cancels: boolean): (test: Test, target: string) => Transfer {
  return (test, target) => {
    const { text, fields } = typeof test === 'string' ? phrase(test, { test }) : test;
    const action = cancels ? `instead goto ${target}` : `goto ${target}`;
    return phrase(`${negated ? 'unless' : 'if'} ${text} ${action}`, { ...fields, negated, cancels, target });
  };
}

/** The rest of the step happens either way, but for its `goto`, `call`, `back` or `finish`. */
export const branchIf = brancher(false, false);
export const branchUnless = brancher(true, false);

/** If the branch is taken, nothing else in the step happens. */
export const divertIf = brancher(false, true);
export const divertUnless = brancher(true, true);

// Flow

export function goto(label: string): Transfer {
  return phrase(`goto ${label}`, { flow: 'goto', next: label });
}

/** There is one link register, so a subroutine cannot call. */
export function call(label: string): Transfer {
  return phrase(`call ${label}`, { flow: 'call', next: label });
}

export const back = phrase('return', { flow: 'return' });

/** Lets the core go on at `pc`. */
export const finish = phrase('finish', { flow: 'finish' });
