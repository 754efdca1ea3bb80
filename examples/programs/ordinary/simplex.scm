;; Production planning by the simplex method, in exact fractions. For each week's prices and stocks it finds the most
;; profitable mix of products, and proves the plan best by checking it against the dual solution.

(import (scheme base) (scheme write))
(cond-expand (flophouse (import (only (flophouse) measured))) (else (define measured values)))

;; Maximise profits . x, where usage x <= stocks and x >= 0. The usage has a row for each resource.
(define-record-type problem (make-problem usage stocks profits) problem?
  (usage problem-usage)
  (stocks problem-stocks)
  (profits problem-profits))

;; The quantities of the products, and what one more unit of each resource would be worth.
(define-record-type plan (make-plan profit quantities shadow-prices pivots) plan?
  (profit plan-profit)
  (quantities plan-quantities)
  (shadow-prices plan-shadow-prices)
  (pivots plan-pivots))

;;; Vectors and matrices

(define (build-vector size element)
  (let ((result (make-vector size)))
    (do ((i 0 (+ i 1))) ((= i size) result)
      (vector-set! result i (element i)))))

(define (last-element v) (vector-ref v (- (vector-length v) 1)))

(define (dot a b)
  (do ((i 0 (+ i 1)) (sum 0 (+ sum (* (vector-ref a i) (vector-ref b i)))))
      ((= i (vector-length a)) sum)))

(define (transpose matrix)
  (build-vector (vector-length (vector-ref matrix 0))
                (lambda (column) (vector-map (lambda (row) (vector-ref row column)) matrix))))

(define (matrix-times matrix v) (vector-map (lambda (row) (dot row v)) matrix))

(define (all<=? a b)
  (let loop ((i 0))
    (or (= i (vector-length a)) (and (<= (vector-ref a i) (vector-ref b i)) (loop (+ i 1))))))

;; The index below `count` with the least score, or #f if none has a score.
(define (index-of-least count score)
  (let loop ((i 0) (best #f) (least #f))
    (if (= i count)
        best
        (let ((value (score i)))
          (if (and value (or (not best) (< value least)))
              (loop (+ i 1) i value)
              (loop (+ i 1) best least))))))

;;; The tableau has a row for each resource, and then the objective. Its columns are the products, a slack variable for
;;; each resource, and the right-hand side.

(define (initial-tableau problem)
  (let ((resources (vector-length (problem-stocks problem))))
    (build-vector (+ resources 1)
                  (lambda (row)
                    (if (= row resources)
                        (vector-append (vector-map - (problem-profits problem)) (make-vector (+ resources 1) 0))
                        (vector-append (vector-ref (problem-usage problem) row)
                                       (build-vector resources (lambda (slack) (if (= slack row) 1 0)))
                                       (vector (vector-ref (problem-stocks problem) row))))))))

(define (entering-column tableau)
  (let ((objective (last-element tableau)))
    (index-of-least (- (vector-length objective) 1)
                    (lambda (column) (let ((cost (vector-ref objective column))) (and (negative? cost) cost))))))

(define (leaving-row tableau column)
  (or (index-of-least (- (vector-length tableau) 1)
                      (lambda (i)
                        (let ((row (vector-ref tableau i)))
                          (and (positive? (vector-ref row column)) (/ (last-element row) (vector-ref row column))))))
      (error "the profit is unbounded")))

(define (pivot tableau leaving column)
  (let* ((old (vector-ref tableau leaving))
         (unit (vector-map (lambda (x) (/ x (vector-ref old column))) old)))
    (vector-map (lambda (row)
                  (let ((factor (vector-ref row column)))
                    (cond ((eq? row old) unit)
                          ((zero? factor) row)
                          (else (vector-map (lambda (x y) (- x (* factor y))) row unit)))))
                tableau)))

(define (read-plan tableau basis products pivots)
  (let ((objective (last-element tableau)) (quantities (make-vector products 0)))
    (do ((row 0 (+ row 1))) ((= row (vector-length basis)))
      (when (< (vector-ref basis row) products)
        (vector-set! quantities (vector-ref basis row) (last-element (vector-ref tableau row)))))
    (make-plan (last-element objective)
               quantities
               (vector-copy objective products (- (vector-length objective) 1))
               pivots)))

(define (solve problem)
  (let* ((products (vector-length (problem-profits problem)))
         (basis (build-vector (vector-length (problem-stocks problem)) (lambda (row) (+ products row)))))
    (let improve ((tableau (initial-tableau problem)) (pivots 0))
      (let ((column (entering-column tableau)))
        (if column
            (let ((row (leaving-row tableau column)))
              (vector-set! basis row column)
              (improve (pivot tableau row column) (+ pivots 1)))
            (read-plan tableau basis products pivots))))))

;; By duality, a feasible plan is the best if feasible shadow prices value the stocks at its profit.
(define (proven-best? problem plan)
  (and (all<=? (matrix-times (problem-usage problem) (plan-quantities plan)) (problem-stocks problem))
       (all<=? (problem-profits problem) (matrix-times (transpose (problem-usage problem)) (plan-shadow-prices plan)))
       (= (plan-profit plan)
          (dot (problem-profits problem) (plan-quantities plan))
          (dot (problem-stocks problem) (plan-shadow-prices plan)))))

;;; A furniture workshop

;;    stool chair table desk shelf chest bench bed
(define usage
  '#(#(1     2     7     6    3     5     4     9)    ; oak
     #(2     1     0     4    5     3     1     6)    ; pine
     #(1     2     3     4    1     4     2     3)    ; sawing
     #(2     5     4     7    1     8     3     5)    ; joinery
     #(1     3     5     3    2     2     2     4)    ; finishing
     #(0     1     1     5    2     6     0     3)))  ; fittings

(define seed 1)

(define (random limit)
  (set! seed (modulo (* seed 171) 30269))
  (modulo seed limit))

(define (sample-week)
  (define (vary typical)
    (build-vector (vector-length typical)
                  (lambda (i) (quotient (* (vector-ref typical i) (+ 80 (random 41))) 100))))
  (let* ((stocks (vary '#(420 300 240 400 280 200)))
         (profits (vary '#(22 45 75 95 42 88 44 100))))
    (make-problem usage stocks profits)))

(define weeks (do ((count 0 (+ count 1)) (weeks '() (cons (sample-week) weeks))) ((= count 10) weeks)))

(define (plan-season weeks)
  (let loop ((weeks weeks) (profit 0) (pivots 0) (made (make-vector 8 0)))
    (if (null? weeks)
        `((profit ,profit) (pivots ,pivots) (made ,made))
        (let ((plan (solve (car weeks))))
          (unless (proven-best? (car weeks) plan) (error "the plan is not the best"))
          (loop (cdr weeks)
                (+ profit (plan-profit plan))
                (+ pivots (plan-pivots plan))
                (vector-map + made (vector-map floor (plan-quantities plan))))))))

(write (measured (plan-season weeks)))
(newline)
