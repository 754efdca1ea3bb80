;;; The clock (R7RS 6.14), and the region that the statistics cover.
;;; A jiffy is a cycle. Seconds count from the start of the run, at a nominal 100 MHz.

(define (jiffies-per-second) 100000000)

;; The upper word is read twice, in case the lower one carries into it.
(define (current-jiffy)
  (let* ((upper (%time-base SPECIAL.tbu)) (lower (%time-base SPECIAL.tbl)))
    (if (%= upper (%time-base SPECIAL.tbu))
        (let ((high (%as-fixnum (%<< (%or (%<< upper 4) (%u>> lower 28)) FIXNUM.shift)))
              (low (%as-fixnum (%u>> (%<< lower 4) 2))))
          (if (%fx= high 0) low (+ (* high #x10000000) low)))
        (current-jiffy))))

(define (current-second) (/ (inexact (current-jiffy)) (jiffies-per-second)))

(define (%mark-region! entering) (%system-call SYSTEM-CALLS.region (%>> entering FIXNUM.shift)))

(define-syntax measured
  (syntax-rules ()
    ((_ first rest ...)
     (begin (%mark-region! 1)
            (let ((result (let () first rest ...)))
              (%mark-region! 0)
              result)))))
