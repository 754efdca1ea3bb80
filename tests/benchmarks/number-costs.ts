/** The instructions and cycles of each operation on flonums. */
import { runScheme } from '../host/scheme/run-scheme.ts';

const OPERATIONS = [
  '(< a b)',
  '(+ a b)',
  '(* a b)',
  '(/ a b)',
  '(sqrt c)',
  '(exp a)',
  '(sin a)',
  '(log c)',
  '(atan a b)',
  '(number->string a)',
];
const TURNS = 40;

/** The loop runs once before it is measured, to warm the caches and work out the coefficients. */
async function measure(expression: string) {
  const program = `
    (define (operand i) (/ (+ (modulo (* i 7919) 1009) 1.) (if (odd? (quotient i 3)) 97.3 -101.7)))
    (define rows
      (do ((i 0 (+ i 1)) (rows '() (cons (vector (operand i) (operand (+ i 1)) (abs (operand i))) rows)))
          ((= i ${TURNS}) rows)))
    (define result #f)
    (define (loop rows)
      (unless (null? rows)
        (let ((a (vector-ref (car rows) 0)) (b (vector-ref (car rows) 1)) (c (vector-ref (car rows) 2)))
          (set! result ${expression}))
        (loop (cdr rows))))
    (loop rows)
    (measured (loop rows))`;
  const { statistics } = await runScheme(program, { engine: 'rtl' });
  return statistics;
}

export default async function numberCosts(): Promise<void> {
  const empty = await measure('a');
  for (const operation of OPERATIONS) {
    const counts = await measure(operation);
    const each = (name: 'instructions' | 'cycles') => Math.round((counts[name]! - empty[name]!) / TURNS);
    console.log(`${operation.padEnd(20)} ${each('instructions')} instructions, ${each('cycles')} cycles`);
  }
}
