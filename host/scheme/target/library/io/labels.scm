;;; Finds the objects that must be printed with datum labels (R7RS 2.4 and 6.13.3).

;; The compiler makes this reachable if a literal has a shared part, and so may be cyclic.
(define %shared-literals #t)

;; The labels that `write` and `display` need. Only a program that can make a cycle looks for one.
(define-inline (%cycle-labels x)
  (%if-any-reachable
   (set-cdr! set-car! vector-set! %set-record-field! list-set! vector-fill! vector-copy! read %shared-literals)
   (and (%pointer? x) (%cyclic? x #f 0) (%find-labels x #f))
   #f))

;; The parts that get printed, of anything but a pair.
(define-inline (%part-count x)
  (cond ((vector? x) (%vector-length x))
        ((%values? x) 1)
        ((and (%record? x) (pair? (%shown-fields x))) (%fx- (%as-fixnum (%payload x TAGS.other)) 1))
        (else 0)))

(define-inline (%part x i) (if (vector? x) (%vector-ref x i) (%record-ref x i)))

;; A walk of cyclic data goes down one path for ever, and that path repeats. So Brent's test finds the
;; cycle with no table: it watches for the object that was last met at a depth that is a power of two.
(define (%cyclic? x mark depth)
  (let walk ((x x) (mark mark) (depth depth))
    (let ((next-mark (if (%= (%and depth (%fx+ depth 1)) 0) x mark)) (depth (%fx+ depth 1)))
      (cond ((%eq? x mark) #t)
            ((not (pair? x))
             (let next ((i (%fx- (%part-count x) 1)))
               (cond ((%fx< i 0) #f)
                     ((and (%pointer? (%part x i)) (%cyclic? (%part x i) next-mark depth)) #t)
                     (else (next (%fx- i 1))))))
            ((and (%pointer? (%car x)) (%cyclic? (%car x) next-mark depth)) #t)
            (else (and (%pointer? (%cdr x)) (walk (%cdr x) next-mark depth)))))))

(define-inline (%has-parts? x) (or (pair? x) (%fx> (%part-count x) 0)))

;; A table in which an object that needs a label has `wanted`, and later its number. That is any object
;; met twice if `shared?`, and otherwise any met inside itself. The entry of #f counts the numbers.
(define (%find-labels x shared?)
  (let ((labels (%make-address-table)))
    (let visit ((x x))
      (when (%has-parts? x)
        (let ((entry (%address-entry labels x)))
          (cond ((not (%cdr entry))
                 (%set-cdr! entry 'open)
                 (if (pair? x)
                     (begin (visit (%car x)) (visit (%cdr x)))
                     (do ((i 0 (%fx+ i 1))) ((%fx= i (%part-count x)))
                       (visit (%part x i))))
                 (when (%eq? (%cdr entry) 'open) (%set-cdr! entry 'closed)))
                ((or shared? (%eq? (%cdr entry) 'open)) (%set-cdr! entry 'wanted))))))
    labels))

(define (%label-entry x labels)
  (and (%has-parts? x)
       (let ((entry (%address-entry labels x)))
         (and (or (%eq? (%cdr entry) 'wanted) (%fixnum? (%cdr entry))) entry))))

;; Prints what stands before an object or in its place, and answers whether it was in its place.
(define (%put-label x port labels)
  (let ((entry (%label-entry x labels)))
    (and entry
         (let ((printed? (%fixnum? (%cdr entry))))
           (unless printed?
             (let ((counter (%address-entry labels #f)))
               (%set-cdr! entry (or (%cdr counter) 0))
               (%set-cdr! counter (%fx+ (%cdr entry) 1))))
           (%put-ascii #\# port)
           (%put-fixnum (%cdr entry) port)
           (%put-char (if printed? #\# #\=) port)
           printed?))))

(define-inline (%labelled? x labels) (%if-reachable %find-labels (and labels (%label-entry x labels)) #f))
(define-inline (%printed-as-label? x port labels)
  (%if-reachable %find-labels (and labels (%put-label x port labels)) #f))
