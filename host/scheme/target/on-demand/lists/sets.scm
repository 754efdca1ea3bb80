;;; SRFI 1: lists as sets.

(define (%in-set? same? x set who) (%find-tail (lambda (y) (same? x y)) set who))

(define (%in-any? same? x sets who) (%find-tail (lambda (set) (%in-set? same? x set who)) sets who))

(define (%subset? same? a b who) (not (%find-tail (lambda (x) (not (%in-set? same? x b who))) a who)))

(define (%difference same? set others who) (%filter (lambda (x) (not (%in-any? same? x others who))) set who))

(define (lset<= same? . sets) (%each-to-next? (lambda (a b) (%subset? same? a b 'lset<=)) sets))

;; The first argument of the equivalence always comes from the earlier set.
(define (lset= same? . sets)
  (%each-to-next? (lambda (a b) (and (%subset? same? a b 'lset=) (%subset? (lambda (y x) (same? x y)) b a 'lset=)))
                  sets))

(define (lset-adjoin same? set . items) (%adjoin same? set items 'lset-adjoin))

;; Folds over the sets from the left. The empty set is the operation's identity.
(define-inline (%combine-sets combine sets who)
  (reduce (lambda (b a) (if (null? a) b (combine a b)))
          '()
          (map (lambda (set) (check who (list? set) "a list") set) sets)))

(define-alike (lset-union lset-union!) (who same? . sets)
  (%combine-sets (lambda (a b) (%adjoin same? a b who)) sets who))

(define-alike (lset-xor lset-xor!) (who same? . sets)
  (%combine-sets (lambda (a b)
                   (if (null? b)
                       a
                       (%reverse-onto (%difference same? a (list b) who) (%difference same? b (list a) who) who)))
                 sets
                 who))

(define-alike (lset-intersection lset-intersection!) (who same? set . others)
  (%filter (lambda (x) (every (lambda (other) (%in-set? same? x other who)) others)) set who))

(define-alike (lset-difference lset-difference!) (who same? set . others) (%difference same? set others who))

(define-alike (lset-diff+intersection lset-diff+intersection!) (who same? set . others)
  (%partition (lambda (x) (not (%in-any? same? x others who))) set who))
