/** Holds the backtrace, at each instruction of a run, against a list of the calls that were made and have not returned. */
import type { IsaEngine, Observer } from '../../../emulator/engines/isa.ts';
import { registersOf } from '../../../emulator/engines/registers.ts';
import { CapturedStreams } from '../../../emulator/process/streams.ts';
import { decode } from '../../../hdl/processor/architecture/decoding.ts';
import { hexWord } from '../../../hdl/processor/architecture/disassemble.ts';
import { TABLE_OFFSETS } from '../../../hdl/processor/architecture/memory-map.ts';
import type { RunOptions, Source } from '../../../host/index.ts';
import { Locator } from '../../../host/run/locator.ts';
import { runWith } from '../../../host/run/run.ts';
import { isHandlerCode } from '../../../host/scheme/debug-info/procedures.ts';

/** With `CRAMPED` it overflows, evicts, captures and collects. It also takes the cold paths of arithmetic. */
export const BUSY = {
  file: 'busy.scm',
  text: `
    (define kept #f)
    (define (pairs n) (if (= n 0) '() (cons (cons n n) (pairs (- n 1)))))
    (define (sum n x)
      (cond ((= n 0) x)
            ((= n 20) (+ 1 (call/cc (lambda (k) (set! kept k) (sum (- n 1) x)))))
            (else (+ x (sum (- n 1) x)))))
    (define (churn n) (when (> n 0) (set! kept (make-vector 500 n)) (churn (- n 1))))
    (define (deep n) (if (= n 0) (churn 40) (list (deep (- n 1)))))
    (display (map (lambda (x) (sum 40 x)) (list 1 1/2)))
    (display (length (pairs 30)))
    (deep 40)`,
};

export const CRAMPED = { stackCache: 256, heap: 96 << 10 };

/** Each instruction is checked only so many times. */
const MOST_VISITS = 45;

/** The list is kept from the start of the procedure `outermost` until that returns. */
export async function checkBacktraces(source: Source, options: RunOptions, outermost: string) {
  const result = { wrong: new Set<string>(), deepest: 0 };
  const { status, statistics } = await runWith(
    source,
    { ...options, engine: 'isa', streams: new CapturedStreams() },
    async (program) => [{ observer: checker(new Locator(program), outermost, result) }],
  );
  return { status, statistics, wrong: [...result.wrong].slice(0, 10), deepest: result.deepest };
}

function checker(locator: Locator, outermost: string, result: { wrong: Set<string>; deepest: number }): Observer {
  const { code } = locator;
  const { labels = new Uint8Array(), target } = code.program.info ?? {};
  // There a return to a frame in the heap is interrupted, and goes on at an address from the table of registers.
  const hasSecondPlace = target?.strategy === 'stack-heap' && target.underflow === 'hardware';
  const visits = new Map<number, number>();
  let calls: number[] = [];

  function check(engine: IsaEngine, returnAddress?: number) {
    const { pc } = engine.model;
    const name = code.procedureAt(pc)?.name;
    if (name === outermost) return void (calls = [0]);
    if (calls.length === 0) return;
    if (returnAddress !== undefined && !isHandlerCode(labels, pc)) calls.push(returnAddress);

    const second = hasSecondPlace && engine.memory.read32(calls.at(-1)! + TABLE_OFFSETS.registers);
    if (pc === calls.at(-1) || pc === second) calls.pop();
    if (name?.endsWith('start')) calls = [];
    visits.set(pc, (visits.get(pc) ?? 0) + 1);
    if (isHandlerCode(labels, pc) || visits.get(pc)! > MOST_VISITS) return;
    const callers = locator.callers(registersOf(engine, engine.parameters), engine.memory);
    const expected = calls.slice(1).reverse();
    if (expected.some((address) => callers.next().value?.returnAddress !== address)) {
      result.wrong.add(`${name} at ${hexWord(pc)}: ${code.instructionAt(pc)}`);
    }
    result.deepest = Math.max(result.deepest, expected.length);
  }

  const isCall = (pc: number) => /^b(c|cctr|clr)?l$/.test(decode(code.wordAt(pc)!)!.spelling);
  return {
    retired: (engine, pc) => check(engine, engine.model.pc !== pc + 4 && isCall(pc) ? pc + 4 : undefined),
    trapped: (engine) => check(engine),
  };
}
