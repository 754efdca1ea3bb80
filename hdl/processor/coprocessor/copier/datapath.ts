import { DESCRIPTOR, HEAP_FRAME } from '../../architecture/frames.ts';
import { STACK_ADDRESS, TABLE_OFFSETS, VECTORS } from '../../architecture/memory-map.ts';
import { header, HEADER, IMMEDIATES, TAG_MASK, TAGS, TYPES, WORD_BYTES } from '../../architecture/objects.ts';
import { REGISTERS } from '../../architecture/registers.ts';
import { has } from '../../core/controls.ts';
import { Candidate, RegisterNumber, RegisterWrite } from '../../core/stages.ts';
import { all, any, Bit, cat, component, input, mux, not, output, register, switchOn } from '../../../language/index.ts';
import { uint, when, widthFor, wire, type Component, type UInt } from '../../../language/index.ts';
import { Word } from '../../memory/ports.ts';
import { isStackPointer } from '../../memory/regions.ts';
import { Shadows } from '../shadows.ts';
import { Trap } from '../trap.ts';
import { Controls, Status } from './controls.ts';

const ports = {
  trap: input(Trap),
  candidate: input(Candidate),
  shadows: input(Shadows),
  stackPointer: input(Word),
  base: input(Word),
  lr: input(Word),
  /** The register that the trap is about. */
  selected: input(RegisterNumber),

  does: input(Controls),
  /** The step ends in this cycle. Nothing but the registers waits for that, since it comes late. */
  steps: input(Bit),
  /** `data` is being stored, in either memory. */
  storing: input(Bit),
  status: output(Status),

  heapAddress: output(Word),
  heapData: output(Word),
  heapWord: input(Word),
  stackRead: output(Word),
  stackWord: input(Word),
  noteAddress: output(Word),
  noteData: output(Word),

  write: output(RegisterWrite),
  resume: output(Word),
  /** A stack pointer was stored before this cycle. */
  wasTainted: output(Bit),
};

const Count = uint(widthFor(DESCRIPTOR.slotsMask + 1));

/** The heap's cursors count words. */
const Cursor = uint(30);
const byteAddress = (words: UInt): Word => cat(words, uint(2).of(0)).zext(32);

/** A cursor in the heap, a narrow one in the stack, a count, a mask of dead slots, and one word in flight. */
export function datapath(stackCacheBytes: number): Component<typeof ports> {
  /** A word of the stack's RAM, or its end. */
  const Place = uint(widthFor(stackCacheBytes / WORD_BYTES + 1));
  const placeOf = (address: Word): UInt => address.bits(Place.width + 1, 2);
  const stackAddress = (place: UInt): Word => byteAddress(place).or(STACK_ADDRESS);

  return component('CopierDatapath', ports, (io) => {
    const { trap, candidate, shadows, does, steps, heapWord } = io;
    /** Words come from the heap, and not from the stack. */
    const refills = register('refills', Bit);
    // In the heap: r31 as the trap found it, the frame that is being written or read, and the next word.
    const [origin, frame, cursor] = ['origin', 'frame', 'cursor'].map((name) => register(name, Cursor));
    // In the stack: the cursor, the next older frame, and the words in this one.
    const [place, older, size] = ['place', 'older', 'size'].map((name) => register(name, Place));
    // Where this frame's code goes on, and the word in flight.
    const [resumeAt, data] = ['resumeAt', 'data'].map((name) => register(name, Word));
    /** Of the pointer to what is copied. */
    const tag = register('tag', uint(3));
    const count = register('count', Count);
    /** Its lowest bit is for the next slot. */
    const dead = register('dead', uint(DESCRIPTOR.deadBits));
    const [transparent, wantsValue, spilled, tainted] = ['transparent', 'wantsValue', 'spilled', 'tainted'].map(
      (name) => register(name, Bit),
    );

    // One adder moves the heap's cursor, past the link too when a frame opens. While the cursor rests, the adder works
    // out where a trap would start it: at r31, or for a refill at the frame's place to resume, which follows its link.
    const throws = candidate.check.eq('throw');
    const startsRefill = any(throws, candidate.returns);
    const heapPointer = shadows.heapPointer.high(30).and(~1);
    const continuation = mux(throws, candidate.result, shadows.continuation).high(30).or(1);
    const rests = does.heap.ne('next');
    const from = mux(rests, mux(startsRefill, continuation, heapPointer), cursor.or(does.opens.zext(30)));
    const stepped = from.add(any(not(rests), startsRefill).zext(30));
    const link = frame.or(HEAP_FRAME.next / WORD_BYTES);
    const descriptor = resumeAt.or(TABLE_OFFSETS.frames).high(30);
    io.heapAddress.set(byteAddress(mux(rests, mux(does.heap.eq('link'), link, descriptor), cursor)));
    io.heapData.set(data);

    // A refill pushes its frame on an empty stack. The RAM is given the cursor's next value, so its word is on time.
    const pushes = does.stack.eq('pushes');
    const top = placeOf(io.base).sub(mux(pushes, size, 0));
    const here = mux(pushes, top, place);
    const nextPlace = wire('nextPlace', Place, place);
    switchOn(does.stack)
      .case(['up', 'pushes'], () => nextPlace.set(here.add(1)))
      .case('older', () => nextPlace.set(older))
      .case('linked', () => nextPlace.set(placeOf(io.stackWord)));
    io.stackRead.set(stackAddress(mux(steps, nextPlace, place)));

    // A dead slot is copied as zero, and so is the padding after the last.
    const loaded = mux(refills, heapWord, io.stackWord);
    const nextData = wire('nextData', Word, data);
    const frameWords = count.zext(32).add((HEAP_FRAME.slots - WORD_BYTES) / WORD_BYTES);
    switchOn(does.data)
      .case('loaded', () => nextData.set(loaded))
      .case('slot', () => nextData.set(mux(any(dead.bit(0), count.isZero()), 0, loaded)))
      .case('header', () => nextData.set(frameWords.shl(HEADER.sizeShift + 2).or(header(TYPES.frame, 0))))
      .case('resume', () => nextData.set(resumeAt))
      .case('nextFrame', () => nextData.set(byteAddress(cursor).or(TAGS.other)))
      .case('continuation', () => nextData.set(shadows.continuation));

    const isPair = tag.eq(TAGS.pair);
    const payloadWords = data.shr(HEADER.sizeShift + 2);
    const isPlain = data.and(TAG_MASK | HEADER.raw | HEADER.functional).eq(TAGS.header);
    const taints = all(io.storing, isStackPointer(data));

    when(trap.valid, () => {
      const evicts = trap.cause.is('eviction', 'result');
      refills.set(startsRefill);
      origin.set(heapPointer);
      frame.set(from.and(~1));
      cursor.set(stepped);
      place.set(mux(evicts, placeOf(candidate.data).and(~1), placeOf(io.stackPointer)));
      older.set(placeOf(candidate.result));
      tag.set(mux(evicts, candidate.data.low(3), TAGS.other));
      resumeAt.set(io.lr);
      spilled.set(0);
      tainted.set(0);
    }).elseWhen(taints, () => tainted.set(1));

    when(steps, () => {
      data.set(nextData);
      place.set(nextPlace);
      when(does.heap.eq('next'), () => cursor.set(stepped));
      when(does.opens, () => {
        frame.set(from.and(~1));
        spilled.set(1);
      });
      when(does.takesResume, () => {
        resumeAt.set(loaded);
        older.set(place.add(size));
      });
      when(does.takesDescriptor, () => {
        size.set(placeOf(heapWord.and(DESCRIPTOR.sizeMask)));
        count.set(heapWord.shr(DESCRIPTOR.slotsShift).low(Count.width));
        dead.set(heapWord.high(DESCRIPTOR.deadBits));
        transparent.set(has(heapWord, DESCRIPTOR.transparent));
        wantsValue.set(not(has(heapWord, DESCRIPTOR.expectationMask | DESCRIPTOR.transparent)));
      });
      switchOn(does.count)
        .case('payload', () => {
          count.set(mux(isPair, 1, payloadWords.low(Count.width)));
          dead.set(0);
        })
        .case('down', () => {
          count.set(count.sub(1));
          dead.set(dead.shr(1));
        });
    });

    /** The first thing that the trap has copied: a pointer to it, or for the scan its address. */
    const copy = byteAddress(origin)
      .and(~STACK_ADDRESS)
      .or(mux(does.write.eq('unscanned'), 0, tag).zext(32));
    io.noteAddress.set(stackAddress(here));
    io.noteData.set(data);
    switchOn(does.note)
      .case('bottom', () => io.noteData.set(VECTORS.bottom))
      .case('moved', () => io.noteData.set(IMMEDIATES.moved))
      .case('copy', () => io.noteData.set(copy));

    const gives = (register: number | UInt, value: Word) => (): void => io.write.set({ valid: 1, register, value });
    io.write.set({ valid: 0, register: REGISTERS.stack, value: VECTORS.bottom });
    switchOn(does.write)
      .case(['spBase', 'spPushed'], gives(REGISTERS.stack, stackAddress(top)))
      .case('spPopped', gives(REGISTERS.stack, stackAddress(older)))
      .case('framesSpilled', gives(REGISTERS.continuation, copy))
      .case('framesOlder', gives(REGISTERS.continuation, data))
      .case('selectedCopy', gives(io.selected, copy))
      .case('heapPointer', gives(REGISTERS.heapPointer, byteAddress(cursor)))
      .case('unscanned', gives(REGISTERS.unscanned, mux(tainted, copy, byteAddress(cursor))));

    io.resume.set(resumeAt);
    io.wasTainted.set(tainted);
    io.status.set({
      atBase: place.eq(placeOf(io.base)),
      spilled,
      transparent,
      sized: size.orReduce(),
      wantsValue,
      movable: mux(isPair, data.ne(IMMEDIATES.moved), all(isPlain, payloadWords.shr(Count.width).isZero())),
      isPair,
      noneLeft: count.isZero(),
      severalLeft: count.shr(1).orReduce(),
      endsDoubleword: cursor.bit(0),
      tainted: any(tainted, taints),
      heapFull: byteAddress(cursor).gt(shadows.heapLimit),
    });
  });
}
