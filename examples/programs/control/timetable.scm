;; An examination timetable, found by backtracking. The search is written as if each choice were right the first time,
;; and `choose` returns again, through its continuation, whenever a later requirement fails.

(import (scheme base) (scheme write))
(cond-expand (flophouse (import (only (flophouse) measured))) (else (define measured values)))

;;; Choice and failure

(define choice-points '())
(define backtracks 0)

(define (fail)
  (set! backtracks (+ backtracks 1))
  (let ((latest (car choice-points)))
    (set! choice-points (cdr choice-points))
    (latest #f)))

;; Returns true, and later returns false if what follows fails.
(define (try?)
  (call/cc (lambda (retry)
             (set! choice-points (cons retry choice-points))
             #t)))

(define (choose options)
  (cond ((null? options) (fail))
        ((try?) (car options))
        (else (choose (cdr options)))))

(define (require condition) (unless condition (fail)))

;; Calls `visit` on every value that the search can return.
(define (for-each-solution visit search)
  (when (try?)
    (visit (search))
    (fail)))

;;; Examinations

(define-record-type exam (make-exam subject candidates examiner classes) exam?
  (subject exam-subject)
  (candidates exam-candidates)
  (examiner exam-examiner)
  (classes exam-classes))

(define-record-type sitting (make-sitting exam session room) sitting?
  (exam sitting-exam)
  (session sitting-session)
  (room sitting-room))

(define exams
  (map (lambda (fields) (apply make-exam fields))
       '((algebra 110 a (maths physics computing))
         (mechanics 85 b (maths physics engineering))
         (programming 100 c (computing engineering))
         (statistics 70 a (maths biology))
         (chemistry 90 d (biology physics))
         (circuits 55 b (engineering computing))
         (genetics 35 d (biology))
         (logic 40 c (maths computing)))))

(define rooms '((library . 40) (gallery . 75) (hall . 120)))

;; Two sessions a day, numbered from Monday morning.
(define sessions '(0 1 2 3 4 5))
(define (day session) (quotient session 2))

;; The sessions for which each examiner is away.
(define absences '((a 0 1) (b 4 5) (c 2 5) (d 1 3)))

;;; The rules

(define (any? test items) (and (pair? items) (or (test (car items)) (any? test (cdr items)))))

(define (share-a-class? a b)
  (any? (lambda (class) (memq class (exam-classes b))) (exam-classes a)))

(define (available? exam session)
  (not (memv session (cdr (assq (exam-examiner exam) absences)))))

(define (clashes? exam session sitting)
  (and (= session (sitting-session sitting))
       (or (eq? (exam-examiner exam) (exam-examiner (sitting-exam sitting)))
           (share-a-class? exam (sitting-exam sitting)))))

(define (occupied? room session timetable)
  (any? (lambda (sitting) (and (= (sitting-session sitting) session) (eq? (sitting-room sitting) room))) timetable))

;; Ten points for each earlier paper that some class sits on the same day, and one for every ten empty seats.
(define (penalty exam session room timetable)
  (let loop ((rest timetable) (points (quotient (- (cdr room) (exam-candidates exam)) 10)))
    (cond ((null? rest) points)
          ((and (= (day session) (day (sitting-session (car rest)))) (share-a-class? exam (sitting-exam (car rest))))
           (loop (cdr rest) (+ points 10)))
          (else (loop (cdr rest) points)))))

;;; Branch and bound: each timetable that is found must beat the one before.

(define (best-timetable exams)
  (let ((best '()) (least 1000) (improvements 0))
    (define (schedule exams timetable points)
      (if (null? exams)
          (cons points (reverse timetable))
          (let* ((exam (car exams)) (session (choose sessions)))
            (require (available? exam session))
            (require (not (any? (lambda (sitting) (clashes? exam session sitting)) timetable)))
            (let ((room (choose rooms)))
              (require (>= (cdr room) (exam-candidates exam)))
              (require (not (occupied? room session timetable)))
              (let ((points (+ points (penalty exam session room timetable))))
                (require (< points least))
                (schedule (cdr exams) (cons (make-sitting exam session room) timetable) points))))))
    (for-each-solution (lambda (solution)
                         (set! least (car solution))
                         (set! best (cdr solution))
                         (set! improvements (+ improvements 1)))
                       (lambda () (schedule exams '() 0)))
    (values best `((penalty ,least) (improvements ,improvements) (backtracks ,backtracks)))))

(define (describe sitting)
  (list (exam-subject (sitting-exam sitting)) (sitting-session sitting) (car (sitting-room sitting))))

(for-each (lambda (line) (write line) (newline))
          (measured (let-values (((timetable summary) (best-timetable exams)))
                      (list (map describe timetable) summary))))
