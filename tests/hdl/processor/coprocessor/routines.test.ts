/** Each routine of docs/coprocessor.md, on the hardware and the model at once. */
import { describe, expect, test } from 'vitest';
import type { Expectation } from '../../../../hdl/processor/architecture/frames.ts';
import { VECTORS } from '../../../../hdl/processor/architecture/memory-map.ts';
import { header, IMMEDIATES, TAGS, TYPES } from '../../../../hdl/processor/architecture/objects.ts';
import { REGISTERS } from '../../../../hdl/processor/architecture/registers.ts';
import { loadAddress, loadConstant, op } from '../../../../host/assembler/mnemonics.ts';
import { label, type Item } from '../../../../host/assembler/program.ts';
import { Scenarios, type Outcome } from '../../../emulator/programs/scenarios.ts';
import { BASE, CONTINUATION, fill, HEAP, HP } from '../../../emulator/programs/stack-machine.ts';

const { pair, vector, other } = TAGS;
const NIL = IMMEDIATES.null;
/** Where r1 stands after `push`, and a register that holds an address in main memory. */
const TOP = BASE - 64;
const OLD = 20;
const push = [op.addi(1, 1, -64), ...loadConstant(OLD, HEAP - 64)];
const frameHeader = (slots: number): number => header(TYPES.frame, 8 + 4 * slots);

describe.each(['ram', 'cache'] as const)('with the stack in %s', (stackMemory) => {
  const collect = [op.li(21, 1), op.addis(REGISTERS.heapLimit, HP, 1), op.mtctr(REGISTERS.resume), op.bctr()];
  const suite = new Scenarios({ parameters: { stackMemory }, handlers: { collect } });

  function scenario(name: string, setUp: Item[], body: Item[], check: (outcome: Outcome) => void): void {
    const outcome = suite.add(setUp, body);
    test(name, () => check(outcome()));
  }

  /** A frame with these words from 8(r1) on, and r3 pointing at the first. */
  const holding = (tag: number, ...words: number[]): Item[] => [...push, ...fill(8, words), op.addi(3, 1, 8 + tag)];
  const escape = op.stwt(3, 0, OLD);

  scenario(
    'a store that would break TRO evicts, and stores the copy',
    holding(pair, 4, NIL),
    [escape, op.lwz(4, 0, OLD)],
    (o) => {
      expect(o).toMatchObject({ traps: ['eviction'], heap: [4, NIL] });
      expect(o.r.slice(3, 5)).toEqual([HEAP + pair, HEAP + pair]);
    },
  );

  scenario(
    'an object may point at itself and at older ones, and a fixnum at anything',
    [...holding(pair, 4, NIL), ...loadConstant(4, TOP)],
    [op.stwt(3, -1, 3), op.stwt(3, 4, 1), op.stwt(4, 0, OLD)],
    (o) => expect(o.traps).toEqual([]),
  );

  scenario(
    'eviction keeps sharing and cycles',
    holding(
      vector,
      header(TYPES.vector, 12),
      TOP + 24 + pair,
      TOP + 24 + pair,
      TOP + 8 + vector,
      TOP + 24 + pair,
      TOP + 8 + vector,
    ),
    [escape],
    (o) => {
      const [copy, inner] = [HEAP + vector, HEAP + 16 + pair];
      expect(o.heap).toEqual([header(TYPES.vector, 12), inner, inner, copy, inner, copy]);
    },
  );

  scenario(
    'raw bytes are copied with zero padding, and never scanned',
    holding(pair, TOP + 16 + other, TOP + 32 + pair, header(TYPES.bytevector, 7), TOP + 1, TOP + 9, 99, 4, NIL),
    [escape],
    (o) =>
      expect(o.heap).toEqual([
        HEAP + 8 + other,
        HEAP + 24 + pair,
        header(TYPES.bytevector, 7),
        TOP + 1,
        TOP + 9,
        0,
        4,
        NIL,
      ]),
  );

  scenario(
    'a functional object is copied once, and stays valid',
    [...holding(other, header(TYPES.flonum, 12), 0, 5, 6), op.mr(4, 3), op.mr(5, 3)],
    [escape, op.stwt(4, 0, OLD), op.lwz(6, 8 - other, 5)],
    (o) => {
      expect(o).toMatchObject({ traps: ['eviction', 'eviction'], heap: [header(TYPES.flonum, 12), 0, 5, 6] });
      expect(o.r.slice(3, 7)).toEqual([HEAP + other, HEAP + other, TOP + 8 + other, 5]);
    },
  );

  const stale = [...holding(pair, 4, NIL, 8, NIL), op.mr(4, 3), op.mr(5, 3), escape];

  scenario(
    'a load and a compare through an old address reach the copy',
    stale,
    [op.lwz(6, -1, 4), op.cmpid(0, 3, 5), op.mfcr(7)],
    (o) => {
      expect(o.traps).toEqual(['forwarding', 'forwarding']);
      expect([...o.r.slice(4, 7), o.r[7] >>> 29]).toEqual([HEAP + pair, HEAP + pair, 4, 1]);
    },
  );

  scenario(
    'a stale store is checked against the new address',
    [...stale, op.addi(6, 1, 16 + pair)],
    [op.stwt(6, 3, 4)],
    (o) => {
      expect(o).toMatchObject({ traps: ['forwarding', 'eviction'], heap: [4, HEAP + 8 + pair, 8, NIL] });
    },
  );

  scenario('a mark does not outlive its object', stale, [...fill(8, [12]), op.lwz(6, -1, 4)], (o) => {
    expect([o.traps, o.r[6]]).toEqual([[], 12]);
  });

  const [over, beyond] = [label(), label()];
  scenario(
    'no trap fires in the shadow of a taken branch',
    [...stale, op.addi(6, 1, 16 + pair)],
    [
      op.cmpw(3, 3),
      op.beq(over),
      op.stwt(6, 0, OLD),
      op.lwz(7, -1, 4),
      over,
      op.b(beyond),
      op.stwu(0, -800, 1),
      beyond,
    ],
    (o) => expect([o.traps, o.r[1]]).toEqual([[], TOP]),
  );

  scenario(
    'a routine that passes the heap limit goes to the collector, which can resume',
    [...holding(pair, 4, NIL), op.li(21, 0), op.addi(REGISTERS.heapLimit, HP, 4)],
    [escape, op.lwz(4, 0, OLD)],
    (o) => expect([o.r[21], o.r[4]]).toEqual([1, HEAP + pair]),
  );

  scenario(
    'a routine that fills the heap exactly does not',
    [...holding(pair, 4, NIL), op.li(21, 0), op.addi(REGISTERS.heapLimit, HP, 8)],
    [escape],
    (o) => expect(o.r[21]).toBe(0),
  );

  describe('a result in its own frame', () => {
    /** A caller with a frame of 8 bytes, a transparent frame if asked, and a callee that returns a new pair. */
    function returning(expectation: Expectation, transparent?: 0 | 16): Item[] {
      const [callee, middle, done] = [label(), label(), label()];
      const between = [middle, op.mflr(0), op.mr(4, 1), op.stwu(0, -16, 1), op.stw(4, 4, 1), op.bl(callee)];
      const passOn = [op.lwz(0, 0, 1), op.mtlr(0), op.popr(3, 16, 1), op.blr()];
      return [
        ...[op.addi(1, 1, -8), op.li(5, 0), op.bl(transparent === undefined ? callee : middle)],
        ...[suite.frame({ bytes: 8, live: [], expectation }), op.li(5, 1), op.b(done)],
        ...[...between, suite.frame({ bytes: transparent ?? 0, live: [], transparent: true }), ...passOn],
        ...[
          callee,
          op.addi(1, 1, -16),
          ...fill(8, [4, NIL]),
          op.addi(3, 1, 8 + pair),
          op.popr(3, 16, 1),
          op.blr(),
          done,
        ],
      ];
    }

    const results = { value: HEAP + pair, nothing: IMMEDIATES.unspecified, truth: IMMEDIATES.true } as const;
    for (const transparent of [undefined, 0, 16] as const) {
      const through = transparent === undefined ? '' : `, through a transparent frame of size ${transparent}`;
      for (const expectation of ['value', 'nothing', 'truth'] as const) {
        scenario(`is given as ${expectation}${through}`, [], returning(expectation, transparent), (o) => {
          expect(o).toMatchObject({ traps: ['result'], heap: expectation === 'value' ? [4, NIL] : [] });
          expect([o.r[1], o.r[3], o.r[5]]).toEqual([BASE - 8, results[expectation], 1]);
        });
      }
      scenario(`keeps its frame${through}`, [], returning('frame', transparent), (o) => {
        const top = BASE - 24 - (transparent === undefined ? 0 : 16);
        expect([o.heap, o.r[1], o.r[3], o.r[5], o.r[REGISTERS.keeper]]).toEqual([[], top, top + 8 + pair, 0, BASE - 8]);
      });
    }

    for (const [expectation, result] of Object.entries({ ...results, frame: results.value })) {
      const resume = suite.frame({ bytes: 8, live: [], expectation: expectation as Expectation });
      const inHeap = [
        op.li(0, 0),
        op.stw(0, 4, OLD),
        ...loadAddress(0, resume),
        op.stw(0, 8, OLD),
        op.addi(CONTINUATION, OLD, other),
      ];
      scenario(
        `asks a caller in the heap, which expects ${expectation}`,
        [...holding(pair, 4, NIL), ...inHeap],
        [op.popr(3, 64, 1), op.blr(), resume],
        (o) => {
          expect([o.traps, o.r[3]]).toEqual([['result', 'underflow'], result]);
        },
      );
    }
  });

  describe('frames', () => {
    const [older, younger] = [suite.frame({ bytes: 16, live: [0] }), suite.frame({ bytes: 24, live: [0, 2] })];
    const [keeps, done] = [suite.frame({ bytes: 8, live: [], transparent: true }), label()];
    const stack = [
      ...[op.mflr(0), op.stwu(0, -16, 1), ...fill(4, [40]), ...loadAddress(0, older), op.stwu(0, -8, 1)],
      ...[...loadAddress(0, keeps), op.stwu(0, -24, 1), ...fill(4, [BASE - 32 + pair, 0x1235, 44, 48, NIL])],
      ...[...loadAddress(0, younger), op.mtlr(0), op.addi(7, 1, 16 + pair), op.mr(8, 7)],
    ];
    scenario(
      'an overflow spills all but transparent frames and dead slots, with their objects and the live registers',
      stack,
      [
        op.mflr(0),
        suite.live(7),
        op.stwu(0, -480, 1),
        op.lwz(9, 0, 1),
        op.b(done),
        keeps,
        op.nop(),
        younger,
        op.nop(),
        older,
        done,
      ],
      (o) => {
        const [second, object] = [HEAP + 24, HEAP + 40];
        expect(o.heap).toEqual([
          ...[frameHeader(3), second + other, suite.addressOf(younger), object + pair, 0, 44],
          ...[frameHeader(1), 0, suite.addressOf(older), 40],
          ...[48, NIL],
        ]);
        expect([o.traps, o.r[1], o.r[CONTINUATION]]).toEqual([['overflow'], BASE - 480, HEAP + other]);
        expect([o.lr, ...o.r.slice(7, 10)]).toEqual([VECTORS.bottom, object + pair, BASE - 32 + pair, VECTORS.bottom]);
      },
    );

    const [callee, again, end] = [label(), label(), label()];
    scenario(
      'a captured frame comes back by return, and again by throw',
      [op.stwu(0, -16, 1), ...fill(4, [4, 8, 12]), op.li(6, 0), op.li(7, 0)],
      [
        ...[
          op.bl(callee),
          suite.frame({ bytes: 16, live: [0, 1, 2] }),
          op.lwz(4, 12, 1),
          op.add(6, 6, 4),
          op.stw(6, 12, 1),
        ],
        ...[op.cmpwi(7, 0), op.li(7, 1), op.beq(again), op.b(end), again, op.throw(5)],
        ...[callee, op.capture(), op.mr(5, CONTINUATION), op.blr(), end],
      ],
      (o) => {
        expect(o.traps).toEqual(['capture', 'underflow', 'throw']);
        expect([o.r[1], o.r[6], o.r[CONTINUATION], o.lr]).toEqual([BASE - 16, 24, 0, VECTORS.bottom]);
      },
    );

    scenario('capturing an empty stack adds nothing', [op.li(CONTINUATION, 15)], [op.capture()], (o) => {
      expect([o.heap, o.r[CONTINUATION]]).toEqual([[], 15]);
    });
  });
});
