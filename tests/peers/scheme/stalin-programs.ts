/** The classic benchmarks, read where Debian's `stalin` installs them, and made to run once and show their answers. */
import { installedProgram, type Edits } from '../../../host/studies/stalin.ts';

export interface Benchmark {
  /** Takes the place of the last form, which repeats the work and mostly prints nothing. */
  readonly driver: string;
  /** A smaller problem, for our own engines. */
  readonly shorter?: string;
  /** For an answer that is out of the driver's sight. */
  readonly edits?: Edits;
  /** A file of the package that it reads from the working directory. */
  readonly input?: string;
}

const POLYNOMIAL = "'(+ (* 3 x x) (* a x x) (* b x) 5)";

const countMaps = (largest: string) => `
  (let* ((l2 (make-lattice '(low high) (lambda (a b) (cond ((eq? a b) 'equal) ((eq? a 'low) 'less) (else 'more)))))
         (l3 (maps l2 l2))
         (l4 (maps l3 l3)))
    (write (list (count-maps l2 l2) (count-maps l3 l3) (count-maps l2 l3) (count-maps l3 l2) (count-maps ${largest}))))`;

export const BENCHMARKS: Readonly<Record<string, Benchmark>> = {
  boyer: {
    driver: '(define (size x) (if (pair? x) (+ (size (car x)) (size (cdr x))) 1)) (run)',
    edits: [['(rewrite x)', '(let ((x (rewrite x))) (write (size x)) x)']],
  },
  browse: {
    driver: '(run)',
    edits: [["(match (car pats) (car p) '())", "(write (match (car pats) (car p) '()))"]],
  },
  cpstak: { driver: '(write (cpstak 18 12 6))' },
  ctak: { driver: '(write (ctak 18 12 6))' },
  dderiv: { driver: `(run) (write (dderiv ${POLYNOMIAL}))` },
  deriv: { driver: `(run) (write (deriv ${POLYNOMIAL}))` },
  destruct: { driver: '(write (destructive 600 50))', edits: [['((= i 0))', '((= i 0) l)']] },
  'div-iter': { driver: '(test-1 *ll*) (write (iterative-div2 *ll*))' },
  'div-rec': { driver: '(test-2 *ll*) (write (recursive-div2 *ll*))' },
  // Its own input is all zeros. Exact numbers show every bit, in a notation that all Schemes share.
  fft: {
    driver: `
      (do ((i 1 (+ i 1))) ((> i 1024)) (vector-set! *re* i (/ 1.0 i)) (vector-set! *im* i (/ i 7.0)))
      (fft *re* *im*)
      (do ((i 1 (+ i 31))) ((> i 1024)) (write (map inexact->exact (list (vector-ref *re* i) (vector-ref *im* i)))))`,
  },
  fprint: {
    driver: `
      (fprint)
      (call-with-input-file "fprint.tst"
        (lambda (port) (do ((c (read-char port) (read-char port))) ((eof-object? c)) (write-char c))))`,
    edits: [["'replace", '']],
  },
  fread: { driver: '(write (fread))', input: 'fprint.tst' },
  puzzle: { driver: '(run)' },
  tak: { driver: '(write (tak 18 12 6))' },
  takl: { driver: '(write (mas *18l* *12l* *6l*))' },
  takr: { driver: '(write (tak0 18 12 6))' },
  tprint: { driver: '(write ttest-pattern)' },
  traverse: {
    driver: '(run)',
    edits: [
      ['(i 50 (- i 1))', '(i 5 (- i 1))'],
      ['((zero? i))', '((zero? i) (write *count*))'],
    ],
  },
  'traverse-init': {
    driver: '(run)',
    edits: [
      [
        '(create-structure 100)',
        '(let ((root (create-structure 100))) (travers root #t) (write (list (node-sn root) *count*)))',
      ],
    ],
  },
  nboyer: { driver: '(nboyer-benchmark 2)', shorter: '(nboyer-benchmark 0)' },
  conform: { driver: '(write (test))' },
  dynamic: { driver: '(write (doit))', input: 'dynamic-original.sc' },
  graphs: { driver: "(write (fold-over-rdg 6 2 cons '()))", shorter: "(write (fold-over-rdg 5 2 cons '()))" },
  lattice: { driver: countMaps('l4 l4'), shorter: countMaps('l4 l3') },
  nucleic2: {
    driver: '(write (run))',
    shorter: `
      (define first-domains (reverse (list-tail (reverse anticodon-domains) 4)))
      (write (map sol-most-distant-atom (search '() first-domains anticodon-constraint?)))`,
  },
};

/** The text that both Schemes run. */
export function programOf(name: string, driver = BENCHMARKS[name].driver): string {
  return installedProgram(name, driver, BENCHMARKS[name].edits).text;
}
