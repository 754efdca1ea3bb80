;;; Escapes under the incremental strategy: see library/escapes.scm.

(define-inline (%note-frame! entry token)
  (cond-expand (frame-objects (%escape-extra entry (%as-fixnum (%- token TAGS.pair)))) (else #f))
  (%note-stack-frame! entry (%base)))

;; A refill of one frame brings back the extent's only as the extent ends. But a replacement for the
;; microcode may refill several, and the frame then lies higher by the transparent ones that the spill
;; dropped. A token that is still in its place shows that there has been no spill.
(define-inline (%in-place? extent)
  (and (%anchored? extent)
       (cond-expand
         ((not microcode-handlers) #t)
         (frame-objects
          (let ((token (%escape-extra (%escape-entry extent))))
            (and (%u< (%- token (%sp)) (%- (%base) (%sp)))
                 (%= (%load token PAIR.car) extent)
                 (%= (%load token PAIR.cdr) IMMEDIATES.moved))))
         (else #f))))

;; The cut leaves r1 no higher than this.
(define-inline (%cut-bound extent) (if (%in-place? extent) (%noted-frame extent (%base)) (%copy (%base))))

(define-inline (%enter-continuation! continuation)
  (%frames continuation)
  (%sp (%base))
  (%set-special! SPECIAL.lr VECTORS.bottom))

;; A frame that has been spilled comes back by an underflow, as it would for a return.
(define-handler (%cut extent value) (throw counted never-returns all-registers)
  (%cut-in-stack extent value %in-place? (%base)
                 (lambda (bottom)
                   (let ((wanted (%escape-resume (%escape-entry extent))))
                     (let find ((frame (%copy (%frames))))
                       (cond ((%escape-frame? extent wanted (%word-of frame HEAP-FRAME.resume)
                                              frame (%- HEAP-FRAME.slots TAGS.other))
                              (%enter-continuation! frame)
                              (%return-to bottom value))
                             (else (find (%word-of frame HEAP-FRAME.next)))))))))
