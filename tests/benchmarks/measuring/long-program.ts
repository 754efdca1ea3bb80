/** A program of ordinary procedures, in modules of 50 lines. Every one is used, so none can be dropped. */
export function longProgram(lines: number) {
  const modules = Array.from({ length: lines / 50 }, (_, i) => i);
  return modules.map((i) => MODULE.replaceAll('@', String(i)).replaceAll('$', String(Math.max(0, i - 1)))).join('');
}

const MODULE = `(define (tree-insert@ tree key)
  (cond ((null? tree) (list key '() '()))
        ((< key (car tree)) (list (car tree) (tree-insert@ (cadr tree) key) (caddr tree)))
        (else (list (car tree) (cadr tree) (tree-insert@ (caddr tree) key)))))

(define (tree-fold@ f seed tree)
  (if (null? tree)
      seed
      (tree-fold@ f (f (car tree) (tree-fold@ f seed (cadr tree))) (caddr tree))))

(define (tally@ items)
  (let ((counts (make-vector 8 0)))
    (for-each (lambda (n)
                (let ((i (modulo n 8)))
                  (vector-set! counts i (+ (vector-ref counts i) 1))))
              items)
    counts))

(define (simplify@ form)
  (if (pair? form)
      (let ((parts (map simplify$ (cdr form))))
        (case (car form)
          ((sum) (if (memv 0 parts) (cons 'sum (remove@ 0 parts)) (cons 'sum parts)))
          ((product) (if (memv 0 parts) 0 (cons 'product parts)))
          (else form)))
      form))

(define (remove@ x items)
  (let loop ((rest items) (kept '()))
    (cond ((null? rest) (reverse kept))
          ((equal? x (car rest)) (loop (cdr rest) kept))
          (else (loop (cdr rest) (cons (car rest) kept))))))

(define (make-counter@ step)
  (let ((count @))
    (lambda ()
      (set! count (+ count step))
      count)))

(define (report@ n)
  (let ((next (make-counter@ n)))
    (do ((i 0 (+ i 1))
         (tree '() (tree-insert@ tree (next))))
        ((= i 3)
         (display (tally@ (tree-fold@ cons '() tree)))
         (display (simplify@ '(sum 0 (product x @))))
         (newline)))))

(report@ 3)

`;
