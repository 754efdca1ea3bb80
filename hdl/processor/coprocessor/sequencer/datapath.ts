import { DESCRIPTOR } from '../../architecture/frames.ts';
import { TABLE_OFFSETS } from '../../architecture/memory-map.ts';
import { HEADER, IMMEDIATES, TAG_MASK, WORD_BYTES } from '../../architecture/objects.ts';
import { REGISTERS } from '../../architecture/registers.ts';
import { has } from '../../core/controls.ts';
import { RegisterWrite } from '../../core/stages.ts';
import { all, any, Bit, component, input, mux, not, output, register, switchOn } from '../../../language/index.ts';
import { uint, when, wire, type Component, type Enum, type Literal, type UInt } from '../../../language/index.ts';
import { Word } from '../../memory/ports.ts';
import { isStackPointer } from '../../memory/regions.ts';
import { SHADOWED } from '../shadows.ts';
import { Trap } from '../trap.ts';
import { countWidth, deadSlots, frameHeader, frameSpan, hasTag, isHeaderWith, objectBytes } from './layouts.ts';
import { payloadWords, slotCount } from './layouts.ts';
import { Transfer } from './memory-ports.ts';
import { Microword, SIZES, WORKING_REGISTERS } from './microword.ts';

const ports = {
  trap: input(Trap),
  word: input(Microword),
  running: input(Bit),
  /** The microinstruction takes effect. */
  executes: input(Bit),
  test: output(Bit),
  busA: output(Word),
  result: output(Word),
  pc: output(Word),

  nextWrite: input(RegisterWrite),
  selected: input(Word),
  sp: input(Word),
  base: input(Word),
  lr: input(Word),

  stack: output(Transfer),
  heap: output(Transfer),
  stackWord: input(Word),
  heapWord: input(Word),
  cursor: input(Word),
  skips: output(Bit),
};

/** A named multiplexer with an input for each member of a field. */
function bus<M extends string>(
  name: string,
  width: number,
  field: Enum<M>,
  inputs: Record<NoInfer<M>, UInt | Literal>,
): UInt {
  const chosen = wire(name, uint(width));
  const chain = switchOn(field);
  for (const member of Object.keys(inputs) as M[]) chain.case(member, () => chosen.set(inputs[member]));
  return chosen;
}

/** The registers, ALU, address adders and tests that a microword controls. */
export function datapath(stackCacheBytes: number): Component<typeof ports> {
  return component('MicroDatapath', ports, (io) => {
    const { word, trap, nextWrite, stackWord, heapWord, cursor, selected, sp, base, lr } = io;
    const working = Object.fromEntries(WORKING_REGISTERS.map((name) => [name, register(name, Word)])) as Record<
      (typeof WORKING_REGISTERS)[number],
      Word
    >;
    const { value, copy, slot, frame, resume, address, scan } = working;
    const pc = register('onward', Word);
    const count = register('count', uint(countWidth(stackCacheBytes)));
    const dead = register('dead', uint(DESCRIPTOR.deadBits));

    // Copies of three general registers, so that no routine spends a cycle reading them.
    const [hp, limit, continuation] = SHADOWED.map((name) => {
      const shadow = register(name, Word);
      when(all(nextWrite.register.eq(REGISTERS[name]), nextWrite.valid), () => shadow.set(nextWrite.value));
      return shadow;
    });

    const a = bus('a', 32, word.a, { ...working, heapWord, stackWord, selected, hp, continuation, sp, base, lr, pc });
    const tested = bus('tested', 32, word.b, {
      constant: word.constant,
      address,
      tag: value.and(TAG_MASK),
      frameBytes: heapWord.and(DESCRIPTOR.sizeMask),
      frameSpan: 0,
      objectBytes: 0,
    });
    const size = mux(word.b.eq('frameSpan'), frameSpan(heapWord), objectBytes(heapWord));
    const b = mux(word.b.is(...SIZES), size, tested).named('b');
    const subtracts = word.operation.eq('sub');
    const sum = a.add(mux(subtracts, b.not(), b)).add(subtracts.zext(32));
    const result = bus('alu', 32, word.operation, { a, b, add: sum, sub: sum, and: a.and(b), andSum: a.and(sum) });

    const counting = count.ne(0);
    const caughtUp = scan.eq(hp);
    const atBase = frame.eq(base);
    const test = bus('holds', 1, word.test, {
      never: 0,
      equal: a.eq(tested),
      anyBits: a.and(tested).orReduce(),
      stackPointer: isStackPointer(a),
      pair: hasTag(a, 'pair'),
      header: hasTag(a, 'header'),
      unmovedPair: all(hasTag(value, 'pair'), stackWord.ne(IMMEDIATES.moved)),
      plainObject: all(not(hasTag(value, 'pair')), isHeaderWith(stackWord, HEADER.raw | HEADER.functional, 0)),
      ordinaryFrame: not(any(atBase, has(heapWord, DESCRIPTOR.transparent))),
      atBase,
      counting,
      unfinished: any(counting, not(has(hp, WORD_BYTES))),
      caughtUp,
      settled: all(caughtUp, not(limit.subWide(hp).msb())),
      skippable: not(any(caughtUp, isStackPointer(heapWord), isHeaderWith(heapWord, HEADER.raw, HEADER.raw))),
    });

    const [object, objectOnA] = [value, a].map((pointer) => pointer.and(~TAG_MASK));
    const stackBase = bus('stackBase', 32, word.stackBase, { cursor, object, objectOnA, frame, sp });
    const streamsStack = word.stack.eq('stream');
    io.stack.set({
      valid: all(io.running, word.stack.ne('none')),
      stores: word.stack.is('store', 'mark'),
      marks: word.stack.eq('mark'),
      address: stackBase.add(word.stackOffset.sext(32).asUnsigned()),
      data: bus('stackData', 32, word.stackData, { constant: word.constant, copy, heapWord }),
    });
    io.skips.set(all(streamsStack, any(not(counting), dead.bit(0))));

    const heapBase = bus('heapBase', 32, word.heapBase, { hp, scan, slot, resume, continuation, heapWord, pc });
    const heapOffset = bus('heapOffset', 32, word.heapTable, {
      none: word.heapOffset.sext(32).asUnsigned(),
      ...TABLE_OFFSETS,
    });
    const heapData = bus('heapData', 32, word.heapData, {
      stackWord,
      value,
      copy,
      resume,
      continuation,
      frameHeader: frameHeader(heapWord),
    });
    const streamsHeap = word.heap.eq('stream');
    const appends = word.heap.is('append', 'appendRaw');
    io.heap.set({
      valid: all(io.running, word.heap.ne('none'), any(not(streamsHeap), counting)),
      stores: any(appends, word.heap.eq('store')),
      marks: 0,
      address: heapBase.add(heapOffset),
      data: heapData,
    });

    when(trap.valid, () => {
      pc.set(trap.pc);
      address.set(trap.address);
      frame.set(trap.address);
      resume.set(lr);
      scan.set(hp);
    }).elseWhen(io.executes, () => {
      // The scan keeps up with `hp` for as long as nothing that is appended could need it.
      const keepsUp = all(appends, caughtUp, any(word.heap.eq('appendRaw'), not(isStackPointer(heapData))));
      // Each of these accesses has the register that it advances as its base, so they share an adder.
      const following = heapBase.add(WORD_BYTES);
      when(any(keepsUp, streamsHeap, word.heap.eq('next')), () => scan.set(following));
      when(appends, () => hp.set(following));
      when(all(any(streamsStack, streamsHeap), counting), () => {
        count.set(count.sub(1));
        dead.set(dead.shr(1));
      });
      when(word.count.ne('keep'), () => {
        const slots = word.count.eq('slots');
        count.set(mux(slots, slotCount(heapWord), payloadWords(stackWord)).low(count.width));
        dead.set(mux(slots, deadSlots(heapWord), 0));
      });
      const chain = switchOn(word.destination).case('pc', () => pc.set(result));
      for (const name of WORKING_REGISTERS) chain.case(name, () => working[name].set(result));
    });

    io.test.set(test);
    io.busA.set(a);
    io.result.set(result);
    io.pc.set(pc);
  });
}
