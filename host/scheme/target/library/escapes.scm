;;; Escapes of dynamic extent (Mateu 10). Nothing is captured: an escape drops the frames that are
;;; younger than that of its %call-with-escape, and returns to that one.
;;;
;;; An extent is a tail of %winds, so it is in force just when a `dynamic-wind` would be. While it is,
;;; its frame is in the present continuation, where the address that leads into the frame and its one
;;; slot tell it from all others. The strategy notes where the frame lies. If it has moved since, or
;;; control has left the extent and come back, the strategy searches for it from the youngest frame.

;; The entry of an extent has the depth and bindings of any wind, and #f for its before thunk.
(define-syntax define-escape-fields
  (syntax-rules ()
    ((_ (name index) ...)
     (begin (define-syntax name
              (syntax-rules ()
                ((_ entry) (%load entry (%- (%+ WORD-BYTES (%<< index 2)) TAGS.vector)))
                ((_ entry value) (%vector-set! entry index value))))
            ...))))

;; The strategy's note is a value, its anchor, and an address or distance that passes for a fixnum.
;; The anchor is #f once control has left, as the frame may then be freed. The last field is spare.
(define-escape-fields (%escape-anchor 2) (%escape-resume 4) (%escape-place 5) (%escape-extra 6))

(define-inline (%escape-entry extent) (%load extent (%- PAIR.car TAGS.pair)))

;; What the frame holds. Where it can, that is an object of the frame's own, which shows whether it has been spilled.
(cond-expand
  (frame-objects
   (define-inline (%escape-token extent) (%cons extent (%as-immediate IMMEDIATES.moved)))
   (define-inline (%token-extent token) (%car token)))
  (else
   (define-inline (%escape-token extent) extent)
   (define-inline (%token-extent token) token)))

(define (%call-with-escape receiver)
  (let* ((outer %winds)
         (extent (%heap (cons (vector (%next-depth outer) #f #f (%present-bindings) 0 0 #f) outer)))
         (token (%escape-token extent)))
    (set! %winds extent)
    (let* ((result (%enter-extent receiver
                                  (case-lambda
                                    ((value) (%escape-from extent value))
                                    (items (%escape-from extent (%make TYPES.values 0 items))))
                                  token))
           (extent (%token-extent token)))
      (%escape-anchor (%car extent) #f)
      (set! %winds (%cdr extent))
      result)))

;; This has no frame, so the youngest is that of its caller.
(define (%enter-extent receiver escape token)
  (let ((entry (%car %winds)))
    (%escape-resume entry (%as-fixnum (%special SPECIAL.lr)))
    (%note-frame! entry token)
    (receiver escape)))

(define-failure (%ended-extent)
  (%signal 'continuation '("an escape was called outside the extent of its call/ec") '()))

(define (%common-winds these those)
  (cond ((%= these those) these)
        ((%fx> (%wind-depth these) (%wind-depth those)) (%common-winds (%cdr these) those))
        (else (%common-winds these (%cdr those)))))

(define-inline (%escape-from extent value)
  (if (%= extent %winds) (%drop-frames extent value) (%unwind-and-drop extent value)))

(define (%unwind-and-drop extent value)
  (unless (%= (%common-winds %winds extent) extent) (%ended-extent))
  (%rewind! extent)
  (%drop-frames extent value))

;; This has no frame, so the link register leads into those that %cut is to drop.
(define (%drop-frames extent value)
  (%restore-bindings! (%wind-bindings (%car extent)))
  (let ((value (%evict-for-capture value)))
    (cond-expand (incremental-eviction (%vacate! (%cut-bound extent))) (else #f))
    (%cut extent value)))

;;; A throw. A before thunk may call an escape whose frame is only in the continuation thrown to, so
;;; control goes there first. If there is no extent to enter, this returns and the caller throws.

(define (%travel frames winds value)
  (%rewind! (%common-winds %winds winds))
  (unless (%eq? winds %winds)
    (let ((value (%evict-for-capture value)))
      (cond-expand (incremental-eviction (%vacate! (%base))) (else #f))
      (%continue-in frames winds value))))

(define-handler (%continue-in frames winds value) (throw counted never-returns all-registers)
  (%enter-continuation! frames)
  (%arrive winds value))

(define (%arrive winds value)
  (%visit! winds (%present-bindings))
  value)

;; Puts another dynamic environment in force, with no change to the frames.
(define-inline (%visit! winds bindings)
  (%rewind! winds)
  (%restore-bindings! bindings))

;;; For the strategies. Every word here is raw.

;; Whether the frame that this address leads into, and whose first slot is at base + offset, is the extent's.
(define-inline (%escape-frame? extent wanted return-address base offset)
  (and (%= return-address wanted)
       (%= extent (cond-expand (frame-objects (%load (%load base offset) (%- PAIR.car TAGS.pair)))
                               (else (%load base offset))))))

;; Searches a run of stack frames. `found` gets the frame and the one before it, or 0. `missing` gets
;; the return address of the last.
(define-inline (%find-in-frames extent return-address start end found missing)
  (let ((wanted (%escape-resume (%escape-entry extent))))
    (let find ((return-address return-address) (frame start) (younger (%word 0)))
      (cond ((%= frame end) (missing return-address))
            ((%escape-frame? extent wanted return-address frame (%word STACK-FRAME.slots)) (found frame younger))
            (else (find (%load frame STACK-FRAME.return-address)
                        (%older-frame frame (%descriptor return-address))
                        frame))))))

;; On a stack, the note is what lies beyond the stack, and how far the frame is from there.
(define-inline (%note-stack-frame! entry top)
  (%escape-place entry (%as-fixnum (%- top (%sp))))
  (%escape-anchor entry (%as-value (%frames))))

(define-inline (%anchored? extent) (%= (%escape-anchor (%escape-entry extent)) (%frames)))
(define-inline (%noted-frame extent top) (%- top (%escape-place (%escape-entry extent))))

(define-inline (%cut-stack frame extent value)
  (%sp frame)
  (%return-to (%escape-resume (%escape-entry extent)) value))

;; Returns to the frame if it is in the stack. Otherwise `missing` gets the stack's last return address.
(define-inline (%cut-in-stack extent value in-place? top missing)
  (if (in-place? extent)
      (%cut-stack (%noted-frame extent top) extent value)
      (%find-in-frames extent (%special SPECIAL.lr) (%copy (%sp)) (%copy top)
                       (lambda (frame younger) (%cut-stack frame extent value))
                       missing)))
