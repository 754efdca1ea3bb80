;; Quarterly reports on a shop's orders, written with a small library of composable queries.
;;
;; A row is an association list, a table is a list of rows, and a query is a procedure from a table to a table.

(import (scheme base) (scheme write))
(cond-expand (flophouse (import (only (flophouse) measured))) (else (define measured values)))

;;; Lists

(define (fold combine initial items)
  (if (null? items) initial (fold combine (combine (car items) initial) (cdr items))))

(define (filter keep? items)
  (reverse (fold (lambda (item kept) (if (keep? item) (cons item kept) kept)) '() items)))

(define (append-map procedure items) (apply append (map procedure items)))

(define (take items count)
  (if (or (= count 0) (null? items)) '() (cons (car items) (take (cdr items) (- count 1)))))

(define (sort items before?)
  (define (merge as bs)
    (cond ((null? as) bs)
          ((null? bs) as)
          ((before? (car bs) (car as)) (cons (car bs) (merge as (cdr bs))))
          (else (cons (car as) (merge (cdr as) bs)))))
  (let ((half (quotient (length items) 2)))
    (if (= half 0) items (merge (sort (take items half) before?) (sort (list-tail items half) before?)))))

;;; Expressions are procedures of a row.

(define (column name) (lambda (row) (cdr (assq name row))))
(define (constant value) (lambda (row) value))

;; Lifts a procedure on values to one on expressions. A symbol stands for its column, and a number for itself.
(define (expression operator . operands)
  (let ((operands (map ->expression operands)))
    (lambda (row) (apply operator (map (lambda (operand) (operand row)) operands)))))

(define (->expression operand)
  (cond ((procedure? operand) operand)
        ((symbol? operand) (column operand))
        (else (constant operand))))

;;; Queries

(define (pipeline . queries)
  (lambda (table) (fold (lambda (query table) (query table)) table queries)))

(define (where test) (lambda (table) (filter test table)))
(define (limit count) (lambda (table) (take table count)))

(define (extend name value)
  (lambda (table) (map (lambda (row) (cons (cons name (value row)) row)) table)))

(define (select . names)
  (lambda (table) (map (lambda (row) (map (lambda (name) (assq name row)) names)) table)))

(define (order-by name before?)
  (let ((key (column name)))
    (lambda (table) (sort table (lambda (a b) (before? (key a) (key b)))))))

(define (join other name)
  (let ((key (column name)))
    (lambda (table)
      (append-map (lambda (row)
                    (let ((wanted (key row)))
                      (map (lambda (match) (append match row))
                           (filter (lambda (candidate) (eqv? (key candidate) wanted)) other))))
                  table))))

;; Each key with its rows, in the order in which the keys first appear.
(define (groups key table)
  (define (add row groups)
    (let ((value (key row)))
      (let search ((groups groups))
        (cond ((null? groups) (list (list value row)))
              ((eqv? (caar groups) value) (cons (cons value (cons row (cdar groups))) (cdr groups)))
              (else (cons (car groups) (search (cdr groups))))))))
  (fold add '() table))

(define (group-by name . aggregates)
  (lambda (table)
    (map (lambda (group)
           (cons (cons name (car group)) (map (lambda (aggregate) (aggregate (cdr group))) aggregates)))
         (groups (column name) table))))

;;; An aggregate makes one named value from a group's rows.

(define (aggregator combine initial)
  (lambda (name operand)
    (let ((value (->expression operand)))
      (lambda (rows) (cons name (fold combine initial (map value rows)))))))

(define sum-as (aggregator + 0))
(define max-as (aggregator max 0))
(define (count-as name) (sum-as name 1))

;;; The shop. Prices are in pence.

(define (table names . rows) (map (lambda (row) (map cons names row)) rows))

(define products
  (table '(product aisle price cost)
         '(kettle kitchen 2499 1500) '(teapot kitchen 1850 700) '(whisk kitchen 399 120) '(spade garden 2150 1400)
         '(hose garden 1675 950) '(trowel garden 625 260) '(lamp home 3400 2100) '(rug home 7900 5200)
         '(clock home 1999 850) '(ink office 1250 300)))

(define branches
  (table '(branch region) '(leeds north) '(york north) '(bath west) '(truro west) '(ely east) '(dover south)))

(define seed 1)

(define (random limit)
  (set! seed (modulo (* seed 171) 30269))
  (modulo seed limit))

(define (pick choices) (vector-ref choices (random (vector-length choices))))

(define (random-order)
  (let* ((product (cdar (pick (list->vector products))))
         (branch (cdar (pick (list->vector branches))))
         (customer (random 25))
         (quantity (+ 1 (random 5)))
         (discount (pick '#(0 0 0 5 10 25)))
         (month (+ 1 (random 12))))
    (map cons
         '(month product branch customer quantity discount)
         (list month product branch customer quantity discount))))

(define orders (do ((count 0 (+ count 1)) (rows '() (cons (random-order) rows))) ((= count 480) rows)))

;;; The reports

(define priced
  (pipeline (join products 'product)
            (extend 'revenue (expression quotient (expression * 'price 'quantity (expression - 100 'discount)) 100))
            (extend 'profit (expression - 'revenue (expression * 'cost 'quantity)))))

(define reports
  (list (pipeline (group-by 'product (sum-as 'profit 'profit)) (order-by 'profit >) (limit 1))
        (pipeline (join branches 'branch)
                  (group-by 'region (sum-as 'revenue 'revenue) (count-as 'orders))
                  (extend 'mean (expression quotient 'revenue 'orders))
                  (order-by 'mean >)
                  (select 'region 'mean)
                  (limit 1))
        (pipeline (group-by 'customer (count-as 'orders) (max-as 'largest 'revenue))
                  (where (expression >= 'orders 3))
                  (order-by 'largest >)
                  (select 'customer 'largest)
                  (limit 1))
        (pipeline (where (expression > 'discount 0))
                  (order-by 'profit <)
                  (limit 10)
                  (group-by 'aisle (count-as 'thin-margins))
                  (order-by 'thin-margins >)
                  (limit 1))))

(define (quarterly-report quarter)
  (let* ((in-quarter? (lambda (month) (= (quotient (+ month 2) 3) quarter)))
         (sales ((pipeline (where (expression in-quarter? 'month)) priced) orders)))
    (append-map (lambda (report) (map (lambda (row) (map cdr row)) (report sales))) reports)))

(for-each (lambda (report) (write report) (newline)) (measured (map quarterly-report '(1 2 3 4))))
