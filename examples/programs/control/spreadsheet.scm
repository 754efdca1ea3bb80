;; A spreadsheet that calculates on demand. It holds a shop's daily takings, where each balance depends on the one
;; above, so that asking for the last recurses through the whole sheet. Faults such as a division by zero are
;; exceptions, which pass up through the cells that depend on them until an `iferror` catches them.

(import (scheme base) (scheme write))
(cond-expand (flophouse (import (only (flophouse) measured))) (else (define measured values)))

;;; Faults

(define-record-type fault (make-fault kind) fault?
  (kind fault-kind))

(define faults-raised 0)

(define (fault! kind)
  (set! faults-raised (+ faults-raised 1))
  (raise (make-fault kind)))

;;; Sheets. A cell's state is `stale`, `busy` while it is being calculated, or `known`.

(define-record-type cell (make-cell formula state value) cell?
  (formula cell-formula set-cell-formula!)
  (state cell-state set-cell-state!)
  (value cell-value set-cell-value!))

(define columns '((takings . 0) (customers . 1) (spend . 2) (bonus . 3) (balance . 4)))

(define (make-sheet rows)
  (let ((sheet (make-vector (* rows (length columns)))))
    (do ((i 0 (+ i 1))) ((= i (vector-length sheet)) sheet)
      (vector-set! sheet i (make-cell 0 'stale #f)))))

(define (cell-at sheet column row)
  (let ((index (+ (* row (length columns)) (cdr (assq column columns)))))
    (if (< -1 index (vector-length sheet)) (vector-ref sheet index) (fault! 'reference))))

(define (enter! sheet column row formula) (set-cell-formula! (cell-at sheet column row) formula))
(define (invalidate! sheet) (vector-for-each (lambda (cell) (set-cell-state! cell 'stale)) sheet))

;;; Calculation

;; A cell that a fault passes through becomes stale again, or the next visit would take it for a cycle.
(define (value-at sheet column row)
  (let ((cell (cell-at sheet column row)))
    (case (cell-state cell)
      ((known) (cell-value cell))
      ((busy) (fault! 'cycle))
      (else (dynamic-wind
              (lambda () (set-cell-state! cell 'busy))
              (lambda ()
                (set-cell-value! cell (evaluate (cell-formula cell) sheet row))
                (set-cell-state! cell 'known)
                (cell-value cell))
              (lambda () (when (eq? (cell-state cell) 'busy) (set-cell-state! cell 'stale))))))))

;; A symbol names a column of the same row, (above column) the row before, and (at column row) any cell.
(define (evaluate formula sheet row)
  (define (operand n) (evaluate (list-ref formula n) sheet row))
  (define (number n)
    (let ((value (operand n)))
      (if (number? value) value (fault! 'value))))
  (cond ((symbol? formula) (value-at sheet formula row))
        ((not (pair? formula)) formula)
        (else (case (car formula)
                ((above) (value-at sheet (cadr formula) (- row 1)))
                ((at) (value-at sheet (cadr formula) (number 2)))
                ((if) (if (operand 1) (operand 2) (operand 3)))
                ((iferror) (guard (problem ((fault? problem) (operand 2))) (operand 1)))
                (else (let* ((a (number 1)) (b (number 2))) (operate (car formula) a b)))))))

(define (operate operator a b)
  (case operator
    ((+) (+ a b))
    ((-) (- a b))
    ((*) (* a b))
    ((/) (if (= b 0) (fault! 'division) (quotient a b)))
    ((>) (> a b))
    (else (fault! 'name))))

;; What the cell shows: its value, or the kind of its fault.
(define (show sheet column row)
  (guard (problem ((fault? problem) (fault-kind problem)))
    (value-at sheet column row)))

;; How many cells of a column show each kind of fault.
(define (audit sheet column rows)
  (let ((counts (map (lambda (kind) (cons kind 0)) '(division value))))
    (do ((row 0 (+ row 1))) ((= row rows) counts)
      (let ((entry (assq (show sheet column row) counts)))
        (when entry (set-cdr! entry (+ (cdr entry) 1)))))))

;;; The accounts. On some days the shop was shut, and on some nobody counted the customers.

(define seed 1)

(define (random limit)
  (set! seed (modulo (* seed 171) 30269))
  (modulo seed limit))

(define days 365)

(define (make-accounts)
  (let ((sheet (make-sheet days)))
    (do ((row 0 (+ row 1))) ((= row days) sheet)
      (let ((customers (if (= (remainder row 7) 6) 0 (+ 20 (random 60)))))
        (enter! sheet 'takings row (* customers (+ 5 (random 20))))
        (enter! sheet 'customers row (if (= (random 10) 0) "not counted" customers))
        (enter! sheet 'spend row '(/ takings customers))
        (enter! sheet 'bonus row '(iferror (if (> spend 15) (/ takings 20) 0) 0))
        (enter! sheet 'balance row (if (= row 0) 'takings '(- (+ (above balance) takings) (+ bonus 450))))))))

;; Each edit is a column, a row and a formula. Two of them are slips, which the next edit puts right.
(define edits
  '((takings 3 "see receipt")
    (takings 3 640)
    (balance 0 (at balance 364))
    (balance 0 (+ takings 5000))))

;; Makes each edit, and notes the closing balance that the sheet then shows.
(define (work-through sheet edits)
  (let loop ((edits edits) (balances '()))
    (if (null? edits)
        (let ((counts (audit sheet 'spend days)))
          `((balances ,@(reverse balances)) (audit ,@counts) (faults ,faults-raised)))
        (begin (apply enter! sheet (car edits))
               (invalidate! sheet)
               (loop (cdr edits) (cons (show sheet 'balance (- days 1)) balances))))))

(define accounts (make-accounts))

(write (measured (work-through accounts edits)))
(newline)
