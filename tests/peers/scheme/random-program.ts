/**
 * Seeded programs that mix mutation, aliasing, closures, tail calls and re-entered continuations. Operands never have
 * effects, so the order in which a Scheme evaluates them cannot show. Fuel bounds every call and every throw.
 */
import { Random } from '../../emulator/programs/random.ts';

/** What every program needs, once. */
export const PRELUDE = `
(define-record-type node (make-node left right) node? (left node-left set-node-left!) (right node-right))
(define fuel 0)
(define sum 0)
(define (digest x depth)
  (cond ((number? x) (remainder x 1009))
        ((= depth 0) 1)
        ((pair? x) (remainder (+ 3 (* 7 (digest (car x) (- depth 1))) (digest (cdr x) (- depth 1))) 1009))
        ((vector? x) (+ (vector-length x) (* 5 (digest (vector-ref x 0) (- depth 1)))))
        ((node? x) (+ (* 2 (digest (node-left x) (- depth 1))) (digest (node-right x) (- depth 1))))
        ((string? x) (char->integer (string-ref x 0)))
        ((procedure? x) 11)
        ((null? x) 13)
        (x 17)
        (else 19)))
(define (note! x) (set! sum (remainder (+ (* sum 31) (digest x 3)) 1000003)) x)
(define (deeply n x f) (if (= n 0) (f x) (let* ((mine (cons n x)) (result (deeply (- n 1) mine f))) (note! (car mine)) result)))
(define used '())
(define setting (make-parameter 0))
(define (with-escape receiver)
  (let ((inside #f))
    (call/ec (lambda (k)
               (dynamic-wind (lambda () (set! inside #t))
                             (lambda () (receiver (lambda (x) (if inside (k x) x))))
                             (lambda () (set! inside #f)))))))
(define (first-time? k) (and (not (memq k used)) (begin (set! used (cons k used)) #t)))
(define-syntax fueled (syntax-rules () ((_ spent body) (begin (set! fuel (- fuel 1)) (if (< fuel 0) spent body)))))
(define-syntax number (syntax-rules () ((_ x) (if (number? x) x 1))))
`;

/** Our extensions, for Guile. Its own `guard` makes the tests where the object was raised, which R7RS 4.2.7 does not. */
export const PORTABLE_EXTENSIONS = `
(use-modules (ice-9 control) ((scheme base) #:select (error-object? raise raise-continuable)))
(define-syntax guard
  (syntax-rules ()
    ((_ (e clause ...) body ...)
     ((call/cc
       (lambda (at-guard)
         (define (handle e)
           ((call/cc (lambda (at-raise)
                       (at-guard (lambda () (cond clause ... (#t (at-raise (lambda () (raise-continuable e)))))))))))
         (with-exception-handler handle (lambda () (let ((result (begin body ...))) (lambda () result))))))))))
(define (contcall k f . arguments) (call-with-values (lambda () (apply f arguments)) k))
(define-syntax dlet (syntax-rules () ((_ bindings body) (let* bindings body))))
(define (call/1cc receiver) (call/cc receiver))
(define (coroutine f) (call/cc (lambda (k) (let ((hook (list k))) (escape hook (f hook))))))
(define (escape hook value) ((car hook) value))
(define (suspend/resume! hook value) (call/cc (lambda (k) (let ((old (car hook))) (set-car! hook k) (old value)))))
(define-syntax in-heap (syntax-rules () ((_ x) x)))
`;

interface Known {
  readonly name: string;
  readonly required: number;
  readonly variadic: boolean;
}

interface Scope {
  readonly values: readonly string[];
  readonly assignable: readonly string[];
  readonly procedures: readonly Known[];
}

/** Definitions, and a form that prints one line. Its global names all contain the seed. */
export function randomProgram(seed: number): string {
  return new Generator(seed).program();
}

class Generator {
  readonly random: Random;
  readonly seed: number;
  names = 0;

  constructor(seed: number) {
    this.random = new Random(seed);
    this.seed = seed;
  }

  program() {
    const globals = this.some(3, 3, () => this.name('g'));
    const procedures = this.some(2, 4, () => this.signature());
    const scope = { values: globals, assignable: globals, procedures };
    const turn = this.name('turn');
    const body = this.expression({ ...scope, values: [...globals, turn] }, 3);
    return [
      ...globals.map((name, i) => `(define ${name} ${i})`),
      ...procedures.map((known) => this.definition(known, scope, 4)),
      `(let () (set! fuel 120) (set! sum 0) (set! used '())
         (do ((${turn} 0 (+ ${turn} 1))) ((= ${turn} 4)) (note! ${body}) (note! ${this.call(procedures[0], scope)}))
         (note! (list ${globals.join(' ')})) (write (list ${this.seed} sum fuel)) (newline)
         ${globals.map((name) => `(set! ${name} 0)`).join(' ')})`,
    ].join('\n');
  }

  name(kind: string) {
    return `${kind}${this.seed}-${this.names++}`;
  }

  some<T>(least: number, most: number, make: () => T): T[] {
    return Array.from({ length: this.random.between(least, most) }, make);
  }

  signature(): Known {
    const required = this.random.chance(1 / 8) ? this.random.between(7, 11) : this.random.between(1, 4);
    return { name: this.name('f'), required, variadic: this.random.chance(1 / 5) };
  }

  with(scope: Scope, names: readonly string[]): Scope {
    const assignable = names.filter(() => this.random.chance(1 / 4));
    return { ...scope, values: [...scope.values, ...names], assignable: [...scope.assignable, ...assignable] };
  }

  definition({ name, required, variadic }: Known, scope: Scope, depth: number) {
    const parameters = this.some(required, required, () => this.name('a'));
    const rest = variadic ? [this.name('r')] : [];
    const body = this.expression(this.with(scope, [...parameters, ...rest]), depth);
    return `(define (${name} ${parameters.join(' ')}${variadic ? ` . ${rest}` : ''}) (fueled ${parameters[0]} ${body}))`;
  }

  /** Recent variables are likelier. */
  variable({ values }: Scope) {
    return this.random.pick(this.random.chance(1 / 3) ? values : values.slice(-4));
  }

  lambda(scope: Scope, depth: number) {
    const x = this.name('x');
    return `(lambda (${x}) (fueled ${x} ${this.expression(this.with(scope, [x]), depth)}))`;
  }

  /** Procedures have no dependable identity. */
  same(a: string, b: string) {
    return `(and (not (procedure? ${a})) (eq? ${a} ${b}))`;
  }

  pure(scope: Scope, depth = 2): string {
    const [v, w] = [this.variable(scope), this.variable(scope)];
    if (depth === 0) return this.random.chance(1 / 6) ? this.random.pick(['0', '7', '-3', "'()", '#f']) : v;
    const part = () => this.pure(scope, this.random.between(0, depth - 1));
    return this.random.pick([
      () => v,
      () => `(cons ${part()} ${part()})`,
      () => `(cons ${v} ${w})`,
      () => `(list ${this.some(1, 3, part).join(' ')})`,
      () => `(vector ${this.some(1, 4, part).join(' ')})`,
      () => `(make-vector (+ 1 (modulo (number ${v}) 20)) ${part()})`,
      () => `(make-node ${part()} ${part()})`,
      () => `(make-string 3 #\\a)`,
      () => `(in-heap (cons ${part()} ${v}))`,
      () => `(if (pair? ${v}) (${this.random.pick(['car', 'cdr'])} ${v}) ${part()})`,
      () => `(cond ((vector? ${v}) (vector-ref ${v} 0)) ((node? ${v}) (node-left ${v})) (else ${part()}))`,
      () => `(remainder (${this.random.pick(['+', '-', '*'])} (number ${v}) (number ${w})) 997)`,
      () => `(remainder (* (+ (number ${v}) 536870900) 3) 997)`,
      () => this.same(v, w),
      () => `(if (pair? ${v}) ${this.same(w, `(car ${v})`)} ${w})`,
    ])();
  }

  call({ name, required, variadic }: Known, scope: Scope) {
    const operands = this.some(required, required + (variadic ? this.random.pick([0, 2, 9]) : 0), () =>
      this.pure(scope, 1),
    );
    if (this.random.chance(5 / 6)) return `(${name} ${operands.join(' ')})`;
    return `(apply ${name} ${operands[0]} (list ${operands.slice(1).join(' ')}))`;
  }

  effect(scope: Scope, depth: number): string {
    const [v, value] = [this.variable(scope), this.pure(scope)];
    return this.random.pick([
      () => `(set! ${this.random.pick(scope.assignable)} ${value})`,
      () => `(set! ${scope.assignable.at(-1)} ${this.expression(scope, depth)})`,
      () => `(if (pair? ${v}) (${this.random.pick(['set-car!', 'set-cdr!'])} ${v} ${value}))`,
      () => `(cond ((pair? ${v}) (set-car! ${v} ${value})) ((vector? ${v}) (vector-set! ${v} 0 ${value})))`,
      () => `(cond ((node? ${v}) (set-node-left! ${v} ${value})) ((string? ${v}) (string-set! ${v} 0 #\\z)))`,
      () => `(note! ${value})`,
      () => this.expression(scope, depth),
    ])();
  }

  expression(scope: Scope, depth: number): string {
    if (depth <= 0)
      return this.random.chance(1 / 3) ? this.call(this.random.pick(scope.procedures), scope) : this.pure(scope);
    const inner = (within = scope, less = this.random.between(1, 2)) => this.expression(within, depth - less);
    const [v, x, y] = [this.variable(scope), this.name('v'), this.name('v')];
    const binding = (keyword: string) => `(${keyword} ((${x} ${inner()})) ${inner(this.with(scope, [x]), 1)})`;
    const sequence = () =>
      `(begin ${this.some(1, 3, () => this.effect(scope, depth - 2)).join(' ')} ${inner(scope, 1)})`;
    return this.random.pick([
      sequence,
      sequence,
      () => binding('let'),
      () => binding('dlet'),
      () => `(let ((${x} ${this.pure(scope)})) ${inner(this.with(scope, [x]), 0.5)})`,
      () => `(let ((${x} ${this.lambda(scope, depth - 2)})) ${inner(this.with(scope, [x]), 1)})`,
      () => `(if ${inner()} ${inner()} ${inner()})`,
      () => `(or ${inner()} ${inner()})`,
      () => `(if (procedure? ${v}) (${v} ${this.pure(scope)}) ${inner()})`,
      () => this.call(this.random.pick(scope.procedures), scope),
      () => this.lambda(scope, depth - 1),
      () => `(deeply ${this.random.pick([1, 4, 20])} ${this.pure(scope)} ${this.lambda(scope, depth - 2)})`,
      () =>
        `(call/cc (lambda (${y}) (let ((${x} (lambda (a) (fueled a (${y} a))))) ${this.escaping(scope, x, depth)})))`,
      () => `(dynamic-wind (lambda () (note! ${v})) (lambda () ${inner()}) (lambda () (note! 5)))`,
      () =>
        `(call-with-values (lambda () (values ${v} ${this.pure(scope)})) (lambda (${x} ${y}) ${inner(this.with(scope, [x, y]))}))`,
      () => `(contcall ${this.lambda(scope, depth - 1)} ${this.lambda(scope, depth - 2)} ${this.pure(scope)})`,
      () =>
        `(coroutine (lambda (${y}) (let ((${x} (lambda (a) (fueled a (suspend/resume! ${y} a))))) ${this.escaping(scope, x, depth)})))`,
      () =>
        `(call/1cc (lambda (${y}) (let ((${x} ${inner()})) (if (and (pair? ${x}) (first-time? ${y})) (${y} ${x}) ${x}))))`,
      () => `(with-escape (lambda (${x}) ${this.escaping(scope, x, depth)}))`,
      () => `(call/ec (lambda (${y}) (deeply 4 ${inner()} ${y})))`,
      () => `(parameterize ((setting ${this.pure(scope)})) (let ((${x} ${inner()})) (note! (setting)) ${x}))`,
      () => `(begin (note! (setting)) ${inner(scope, 0.5)})`,
      () => this.loop(scope, depth),
      () => this.crowd(scope, depth),
      () => this.definitions(scope, depth),
    ])();
  }

  escaping(scope: Scope, continuation: string, depth: number) {
    const keep = this.random.chance(1 / 2) ? `(set! ${this.random.pick(scope.assignable)} ${continuation})` : '';
    return `${keep} ${this.expression(this.with(scope, [continuation]), depth - 1)}`;
  }

  loop(scope: Scope, depth: number) {
    const [name, i, a, b, next] = ['loop', 'i', 'v', 'v', 'v'].map((kind) => this.name(kind));
    const within = this.with({ ...scope, values: [...scope.values, i] }, [a, b]);
    const again = `(${name} (+ ${i} 1) ${this.random.pick([`${next} ${a}`, `${b} ${next}`, `${next} ${this.pure(within)}`])})`;
    return `(let ${name} ((${i} 0) (${a} ${this.pure(scope)}) (${b} ${this.variable(scope)}))
      (if (= ${i} ${this.random.between(1, 4)}) ${this.expression(within, depth - 2)} (let ((${next} ${this.expression(within, depth - 2)})) ${again})))`;
  }

  /** More values than there are registers, dying in no order. */
  crowd(scope: Scope, depth: number) {
    const names = this.some(10, 20, () => this.name('v'));
    const bindings = names.map((name) => `(${name} ${this.pure(scope, 1)})`);
    const half = () =>
      `(note! (vector (+ ${names
        .filter(() => this.random.chance(1 / 2))
        .map((name) => `(digest ${name} 1)`)
        .join(' ')})))`;
    const within = this.with(scope, names);
    return `(let (${bindings.join(' ')}) ${this.effect(within, depth - 2)} ${half()} ${this.effect(within, depth - 2)} ${half()} ${this.pure(within)})`;
  }

  definitions(scope: Scope, depth: number) {
    const locals = this.some(1, 3, () => this.signature());
    const within = { ...scope, procedures: [...scope.procedures.slice(-1), ...locals] };
    return `(let () ${locals.map((known) => this.definition(known, within, depth - 2)).join(' ')} ${this.expression(within, depth - 1)})`;
  }
}
