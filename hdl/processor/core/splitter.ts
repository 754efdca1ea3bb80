import { NB, RA, RT } from '../architecture/fields.ts';
import { CACHE_BLOCK_BYTES } from '../architecture/instructions.ts';
import { STACK_CACHE_BYTES } from '../architecture/memory-map.ts';
import { REGISTERS } from '../architecture/registers.ts';
import { all, any, Bit, cat, component, enumeration, input, mux, not, output, priority } from '../../language/index.ts';
import { register, switchOn, uint, when, wire, type UInt } from '../../language/index.ts';
import { Word } from '../memory/ports.ts';
import { bitsOf, Controls, Size } from './controls.ts';
import { Format, Piece, RegisterNumber } from './stages.ts';

const State = enumeration('SplitterState', ['first', 'transfer', 'update']);
const Length = uint(8);

/** Every region of memory starts and ends on a multiple of this, so an access within one is all wild or not at all. */
const GRAIN_BYTES = STACK_CACHE_BYTES.min;

const ports = {
  controls: input(Controls),
  word: input(Word),
  /** The effective address, the contents of `source`, and XER's byte count. */
  address: input(Word),
  s: input(Word),
  byteCount: input(uint(7)),
  /** The address's low bits, which decide a stall. Their own adder keeps a carry chain off that long path. */
  alignment: input(uint(2)),
  /** The memory stage takes the piece. */
  advances: input(Bit),
  discard: input(Bit),
  piece: output(Piece),
  /** What stands for the ALU's result and for rS in each piece but the first. */
  result: output(Word),
  data: output(Word),
  /** Where the latest access in several pieces began. */
  start: output(Word),
  /** The register to store, now and in the next cycle. */
  source: output(RegisterNumber),
  nextSource: output(RegisterNumber),
};

/**
 * Cuts an instruction into pieces, each of which makes at most one aligned access and writes at most one register.
 * To keep traps precise, an access that could fail part way is first run without effect: `probing` for a wild address,
 * then `rehearsing` for the stack limit. A store meets the limit in its first piece, since that outranks a wild address.
 */
export const splitter = component('Splitter', ports, (io) => {
  const { controls, word, address } = io;
  const { span, size, updates } = controls;
  const [rt, ra] = [bitsOf(word, RT), bitsOf(word, RA)];
  const state = register('state', State);
  const start = register('origin', Word);
  const length = register('length', Length);
  const offset = register('offset', Length);
  const probing = register('probing', Bit);
  const rehearsing = register('rehearsing', Bit);
  /** The offset of the piece after this one. */
  const nextOffset = wire('nextOffset', Length, offset);

  const loads = controls.command.eq('load');
  const isStack = (number: UInt): Bit => number.eq(REGISTERS.stack);
  // In the invalid form that loads its own base, the loaded value wins.
  const updatesBase = all(updates, not(all(loads, ra.eq(rt))));
  const updatesStack = all(updatesBase, isStack(ra));
  const real = not(any(probing, rehearsing));
  const source = rt.add(offset.bits(6, 2));

  function endPass(): void {
    state.set(mux(real, 'first', State.of('transfer')));
    probing.set(0);
    rehearsing.set(all(rehearsing, probing));
  }

  function first(): void {
    const misaligned = mux(size.eq('word'), io.alignment.orReduce(), all(size.eq('half'), io.alignment.bit(0)));
    const awkward = any(span.ne('single'), controls.reversed, misaligned, all(updates, loads, isStack(rt)));
    when(all(controls.command.ne('none'), awkward), () => {
      const bytes = lengthOf(controls, word, io.byteCount);
      const origin = mux(span.eq('block'), address.and(-CACHE_BLOCK_BYTES), address);
      const loadsStack = all(loads, cat(RegisterNumber.of(REGISTERS.stack).sub(rt), uint(2).of(0)).zext(8).lt(bytes));
      io.piece.set(Piece.of({ first: 1, last: bytes.isZero(), movesStack: all(updatesStack, not(loads)) }));
      when(all(io.advances, bytes.ne(0)), () => {
        state.set('transfer');
        start.set(origin);
        length.set(bytes);
        probing.set(origin.low(Math.log2(GRAIN_BYTES)).addWide(bytes).gt(GRAIN_BYTES));
        rehearsing.set(any(loadsStack, all(updatesStack, loads)));
      });
    }).otherwise(() => {
      const to = controls.destination;
      const destination = mux(to.eq('rt'), rt, mux(to.eq('ra'), ra, REGISTERS.stack));
      const toStack = all(to.ne('none'), isStack(destination));
      const updatesNext = all(updatesBase, loads);
      io.piece.set({
        first: 1,
        last: not(updatesNext),
        command: controls.command,
        size,
        format: mux(controls.signed, 'signed', Format.of('plain')),
        writes: to.ne('none'),
        destination,
        movesStack: mux(loads, updatesStack, toStack),
        loadsStack: all(loads, toStack),
      });
      when(all(updatesNext, io.advances), () => {
        state.set('update');
        start.set(address);
      });
    });
  }

  const inWords = all(span.is('multiple', 'block'), start.low(2).isZero());
  /** Which byte of the register a piece moves, from the most significant. */
  const byte = offset.low(2).sub(mux(span.eq('single'), length.low(2), 0));

  function transfer(): void {
    const following = offset.add(mux(inWords, Length.of(4), 1));
    const fillsRegister = any(inWords, byte.eq(3));
    const ends = all(following.ge(length), any(not(loads), fillsRegister));
    const padding = offset.ge(length);
    const loaded = all(loads, fillsRegister, not(probing));
    const onlyProbes = any(all(probing, loads), all(not(real), controls.command.eq('store')));
    io.piece.set({
      first: 0,
      last: all(ends, real, not(updatesBase)),
      command: priority(
        [
          [padding, 'none'],
          [onlyProbes, 'probe'],
        ],
        controls.command,
      ),
      size: mux(inWords, 'word', Size.of('byte')),
      format: priority(
        [
          [padding, 'pad'],
          [offset.low(2).ne(0), 'append'],
          [controls.signed, 'signed'],
        ],
        Format.of('plain'),
      ),
      writes: all(loaded, real),
      destination: source,
      movesStack: 0,
      loadsStack: all(loaded, isStack(source)),
    });
    nextOffset.set(mux(ends, 0, following));
    when(io.advances, () => {
      when(all(ends, updatesBase), () => state.set('update')).elseWhen(ends, endPass);
    });
  }

  function update(): void {
    const movesStack = all(isStack(ra), not(probing));
    io.piece.set(Piece.of({ last: real, writes: real, destination: ra, movesStack }));
    when(io.advances, endPass);
  }

  switchOn(state).case('first', first).case('transfer', transfer).case('update', update);
  when(io.advances, () => offset.set(nextOffset));
  when(io.discard, () => {
    state.set('first');
    offset.set(0);
    probing.set(0);
    rehearsing.set(0);
  });

  const reverses = all(controls.reversed, state.eq('transfer'));
  const storedByte = io.s.shr(cat(byte.not(), uint(3).of(0))).low(8);
  io.result.set(start.add(mux(reverses, offset.xor(length.sub(1)), offset).zext(32)));
  io.data.set(mux(span.eq('block'), 0, cat(io.s.high(24), mux(inWords, io.s.low(8), storedByte))));
  io.start.set(start);
  io.source.set(source);
  io.nextSource.set(mux(io.advances, rt.add(nextOffset.bits(6, 2)), source));
});

function lengthOf({ span, size }: Controls, word: Word, byteCount: UInt): UInt {
  const bytes = wire('bytes', Length);
  const count = bitsOf(word, NB);
  switchOn(span)
    .case('single', () => bytes.set(mux(size.eq('word'), 4, mux(size.eq('half'), Length.of(2), 1))))
    .case('multiple', () => bytes.set(Length.of(32).sub(bitsOf(word, RT).zext(8)).shl(2)))
    .case('string', () => bytes.set(cat(count.isZero(), count).zext(8)))
    .case('countedString', () => bytes.set(byteCount.zext(8)))
    .case('block', () => bytes.set(CACHE_BLOCK_BYTES));
  return bytes;
}
