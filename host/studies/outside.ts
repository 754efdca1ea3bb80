/**
 * The programs that we did not write: Gabriel's, and the six of Clinger's that `stalin` has. Three rules fix the set,
 * and none of them looks at a machine with a coprocessor. Instructions are those of `--alloc heap --checks software`.
 *
 * - All are here but `fprint`, `fread` and `tprint`, whose work is partly the host's and takes no cycle.
 * - The work is one turn of a program's own loop. Where that is over `MOST_INSTRUCTIONS`, its repetitions or its input
 *   are cut until it is not. `puzzle` and `dynamic` have nothing to cut.
 * - A program is control-heavy if it captures a continuation or refills a frame once in `CONTROL_SPACING` instructions.
 */
import type { Kind, Program } from './programs.ts';
import { installedProgram, installedText, type Edits } from './stalin.ts';

export const MOST_INSTRUCTIONS = 4_000_000;
export const CONTROL_SPACING = 1000;

interface Work {
  /** Comes before the work, and is not measured. */
  readonly setUp?: string;
  readonly work: string;
  readonly edits?: Edits;
}

interface Benchmark extends Work {
  readonly cut?: Partial<Work>;
  /** What is printed, where the work's `result` will not do. */
  readonly shown?: string;
  /** A file of the package, which becomes its standard input. */
  readonly input?: string;
  readonly kind?: Kind;
}

const POLYNOMIAL = "'(+ (* 3 x x) (* a x x) (* b x) 5)";

const THEOREM = '(implies (and (implies x y) (and (implies y z) (and (implies z u) (implies u w)))) (implies x w))';

const graph = (nodes: string): string => `(graph-nodes (make-lattice (make-graph ${nodes} any-node none-node) #f))`;

/** The program's own input is all zeros, on which arithmetic in software has nothing to do. */
const signal = (points: number): string => `
  (define re (make-vector ${points + 1} 0.0))
  (define im (make-vector ${points + 1} 0.0))
  (do ((i 1 (+ i 1))) ((> i ${points})) (vector-set! re i (/ 1.0 i)) (vector-set! im i (/ i 7.0)))`;

const BENCHMARKS: Readonly<Record<string, Benchmark>> = {
  boyer: {
    work: '(run)',
    shown: "'done",
    cut: { edits: [[THEOREM, '(implies (and (implies x y) (implies y z)) (implies x z))']] },
  },
  browse: { work: '(run)', shown: "'done", cut: { edits: [['100', '14']] } },
  conform: { setUp: '(setup)', work: graph('a b c d'), shown: '(map name result)', cut: { work: graph('a b c') } },
  cpstak: { work: '(cpstak 18 12 6)' },
  ctak: { work: '(ctak 18 12 6)', kind: 'control-heavy', cut: { work: '(ctak 16 11 6)' } },
  dderiv: { work: '(run)', shown: `(dderiv ${POLYNOMIAL})`, cut: { edits: [['1000', '500']] } },
  deriv: { work: '(run)', shown: `(deriv ${POLYNOMIAL})`, cut: { edits: [['1000', '500']] } },
  destruct: { work: '(destructive 600 50)', shown: "'done" },
  'div-iter': { work: '(test-1 *ll*)', shown: '(length (iterative-div2 *ll*))' },
  'div-rec': { work: '(test-2 *ll*)', shown: '(length (recursive-div2 *ll*))' },
  dynamic: {
    work: '(doit)',
    input: 'dynamic-original.sc',
    edits: [['call-with-input-file', '(lambda (file use) (use (current-input-port)))']],
  },
  fft: {
    setUp: signal(1024),
    work: '(fft re im)',
    shown: '(inexact->exact (vector-ref re 2))',
    cut: { setUp: signal(512) },
  },
  // Its own 7 takes billions of instructions.
  graphs: { work: "(fold-over-rdg 6 2 cons '())", cut: { work: "(fold-over-rdg 4 2 cons '())" } },
  lattice: {
    setUp: `
      (define l2 (make-lattice '(low high) (lambda (a b) (cond ((eq? a b) 'equal) ((eq? a 'low) 'less) (else 'more)))))
      (define l3 (maps l2 l2))
      (define l4 (maps l3 l3))`,
    work: '(count-maps l4 l4)',
    cut: { work: '(count-maps l4 l3)' },
  },
  nboyer: {
    setUp: '(setup-boyer)',
    work: '(test-boyer 0)',
    cut: { edits: [[THEOREM, '(implies (and (implies x y) (and (implies y z) (implies z u))) (implies x u))']] },
  },
  nucleic2: {
    work: '(run)',
    shown: '(inexact->exact result)',
    cut: {
      setUp: '(define first-domains (reverse (list-tail (reverse anticodon-domains) 7)))',
      work: "(most-distant-atom (search '() first-domains anticodon-constraint?))",
    },
  },
  puzzle: { work: '(run)', shown: "'done" },
  tak: { work: '(tak 18 12 6)' },
  takl: { work: '(mas *18l* *12l* *6l*)', cut: { work: '(mas (cddr *18l*) (cdr *12l*) *6l*)' } },
  takr: { work: '(tak0 18 12 6)' },
  traverse: { work: '(run)', shown: "'done", cut: { edits: [['(create-structure 100)', '(create-structure 20)']] } },
  'traverse-init': {
    work: '(run)',
    shown: "'done",
    cut: { edits: [['(create-structure 100)', '(create-structure 40)']] },
  },
};

export const OUTSIDE_NAMES = Object.keys(BENCHMARKS);

export function kindOf(name: string): Kind {
  return BENCHMARKS[name].kind ?? 'ordinary';
}

export function outsideProgram(name: string, size: 'cut' | 'whole' = 'cut'): Program {
  const { cut, ...whole } = BENCHMARKS[name];
  const { setUp = '', work, shown = 'result', edits, input } = size === 'cut' ? { ...whole, ...cut } : whole;
  const driver = `${setUp} (let ((result (measured ${work}))) (write ${shown}))`;
  return { ...installedProgram(name, driver, edits), input: input && installedText(input) };
}
