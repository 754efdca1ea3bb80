;;; What the strategies' handlers have in common. Every word here is raw.

(define-syntax define-registers
  (syntax-rules ()
    ((_ (name number) ...)
     (begin (define-syntax name
              (syntax-rules ()
                ((_) (%register number))
                ((_ word) (%set-register! number word))))
            ...))))

;; (%sp) reads r1 at the moment of use, and (%sp word) writes it. While a handler runs, (%link) is the
;; program's link register, and (%resume) the site at which the program will go on.
(define-registers
  (%sp REGISTERS.stack) (%base REGISTERS.stack-base) (%frames REGISTERS.continuation)
  (%link REGISTERS.handler-link) (%resume REGISTERS.resume))

(define-syntax define-variables
  (syntax-rules ()
    ((_ (name offset) ...)
     (begin (define-syntax name
              (syntax-rules ()
                ((_) (%load RUNTIME-WORDS.strategy offset))
                ((_ word) (%store! RUNTIME-WORDS.strategy offset word))))
            ...))))

;; A word of an object that is tagged `other`.
(define-syntax %word-of
  (syntax-rules ()
    ((_ object offset) (%load object (%- offset TAGS.other)))
    ((_ object offset word) (%store! object (%- offset TAGS.other) word))))

(define-inline (%descriptor return-address) (%load return-address TABLE-OFFSETS.frames))
(define-inline (%frame-bytes descriptor) (%and descriptor DESCRIPTOR.size-mask))

(define-inline (%slot-bytes descriptor)
  (%and (%u>> descriptor (%- DESCRIPTOR.slots-shift 2)) (%<< DESCRIPTOR.slots-mask 2)))

(define-inline (%older-frame frame descriptor)
  (let ((bytes (%frame-bytes descriptor)))
    (if (%= bytes 0) (%cold (%load frame STACK-FRAME.link)) (%+ frame bytes))))

(define-inline (%site-has-frame?) (not (%= (%descriptor (%resume)) 0)))

;; The return address that describes the youngest frame, when the program has stopped at a site.
(define-inline (%innermost-return-address) (if (%site-has-frame?) (%copy (%resume)) (%copy (%link))))

;; Copies `bytes` of slots, which start at constant offsets from `to` and `from`. Most frames have
;; few, so the first four take no loop. Gives the `or` of `seen` and all of them.
(define-inline (%copy-slots! to to-offset from from-offset bytes seen)
  (define-syntax copy-from
    (syntax-rules ()
      ((_ so-far last)
       (let copy ((offset (%- bytes WORD-BYTES)) (seen so-far))
         (if (%< offset last)
             seen
             (let ((word (%load (%+ from offset) from-offset)))
               (%store! (%+ to offset) to-offset word)
               (copy (%- offset WORD-BYTES) (%or seen word))))))
      ((_ so-far offset later ...)
       (if (%> bytes offset)
           (let ((word (%load from (%+ from-offset offset))))
             (%store! to (%+ to-offset offset) word)
             (let ((seen (%or so-far word))) (copy-from seen later ...)))
           so-far))))
  (copy-from seen 0 4 8 12 16))

;; Copies the doublewords from `start` up to `end`, of which there is at least one.
(define-inline (%copy-doublewords! to start end)
  (let copy ((to to) (from start))
    (let ((first (%load from 0)) (second (%load from 4)))
      (%store! to 0 first)
      (%store! to 4 second)
      (let ((to (%+ to 8)) (from (%+ from 8)))
        (when (%< from end) (copy to from))))))

(define-inline (%clear-dead-slots! frame offset descriptor)
  (unless (%bits? descriptor (%<< -1 DESCRIPTOR.dead-shift) 0)
    (%cold (let clear ((dead (%u>> descriptor DESCRIPTOR.dead-shift)))
             (let* ((zeros (%leading-zeros dead))
                    (others (%xor dead (%u>> #x80000000 zeros))))
               (%store! (%- frame (%<< zeros 2)) (%+ offset 124) 0)
               (unless (%= others 0) (clear others)))))))

(define-inline (%clear-words! start end)
  (when (%< start end)
    (let clear ((next start))
      (%store! next 0 0)
      (let ((next (%+ next WORD-BYTES)))
        (when (%< next end) (clear next))))))

;; Zeros the garbage in a run of stack frames, so that the collector can take each word for a value.
(define-inline (%clean-frames! return-address start end)
  (let clean ((return-address return-address) (frame start))
    (when (%< frame end)
      (let* ((descriptor (%descriptor return-address))
             (slots (%+ frame STACK-FRAME.slots))
             (older (%+ frame (%frame-bytes descriptor))))
        (%clear-dead-slots! frame (%word STACK-FRAME.slots) descriptor)
        (%clear-words! (%+ slots (%slot-bytes descriptor)) older)
        (clean (%load frame STACK-FRAME.return-address) older)))))

;; Notes the return addresses into a run of stack frames, and answers whether the walk should go on.
(define-inline (%walk-frames return-address start end)
  (let walk ((return-address return-address) (frame start))
    (or (%= frame end)
        (and (%note-return-address! return-address)
             (walk (%load frame STACK-FRAME.return-address)
                   (%older-frame frame (%descriptor return-address)))))))

;; Tells the coprocessor, if there is one. A base of 0 never underflows.
(define-inline (%set-bounds! limit base)
  (cond-expand
    ((or hardware-overflow hardware-tro hardware-underflow)
     (%set-special! SPECIAL.stack-limit limit)
     (%set-special! SPECIAL.stack-base base))
    (else #f)))

(define-inline (%start-stack-cache!)
  (%set-bounds! (%word STACK.limit) (%word STACK.base))
  (%base STACK.base)
  (%sp STACK.base))

;; Ends a handler that the program has called, and that may have filled the heap.
(define-inline (%answer value)
  (if (%heap-full?)
      (%cold (begin (%set-register! REGISTERS.keeper value) (%collect)))
      value))

(define-inline (%return-to return-address value)
  (%set-special! SPECIAL.lr return-address)
  (%set-register! REGISTERS.result value)
  (%return-to-link))

;;; The two ways into a strategy's %handle-overflow, and the way out of it.

(define-handler (%overflow) (overflow counted)
  (%resume (%special SPECIAL.lr))
  (%handle-overflow))

(define-handler (%overflow-interrupt) (overflow)
  (%resume (%special SPECIAL.srr0))
  (%link (%special SPECIAL.lr))
  (%handle-overflow))

(define-syntax %retry
  (syntax-rules ()
    ((_) (%retry (%heap-full?)))
    ((_ collect?)
     (begin (%set-special! SPECIAL.lr (%link))
            (%set-special! SPECIAL.ctr (%resume))
            (when collect? (%cold (%collect-and-resume)))
            (%set-register! REGISTERS.scratch (%link))
            (%jump-to-count)))))
