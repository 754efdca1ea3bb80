;;; Parsing, copying and walking stack frames by their descriptors. Every word here is raw.

;; A register has the address of the statics. If that is the distance to the table, it saves an instruction.
(define-inline (%descriptor return-address)
  (if (%= TABLE-OFFSETS.frames MEMORY-MAP.statics)
      (%load (%register REGISTERS.statics) return-address)
      (%load return-address TABLE-OFFSETS.frames)))

(define-inline (%live-registers site) (%load site TABLE-OFFSETS.registers))
(define-inline (%frame-bytes descriptor) (%and descriptor DESCRIPTOR.size-mask))

(define-inline (%slot-bytes descriptor)
  (%and (%u>> descriptor (%- DESCRIPTOR.slots-shift 2)) (%<< DESCRIPTOR.slots-mask 2)))

(define-inline (%older-frame frame descriptor)
  (let ((bytes (%frame-bytes descriptor)))
    (if (%= bytes 0) (%cold (%load frame STACK-FRAME.link)) (%+ frame bytes))))

(define-inline (%site-has-frame?) (not (%= (%descriptor (%resume)) 0)))

;; The return address that describes the youngest frame, when the program has stopped at a site.
(define-inline (%innermost-return-address) (if (%site-has-frame?) (%copy (%resume)) (%copy (%link))))

;; Copies the words at these offsets past `from-offset`. Where frames can hold objects, it gives the `or`
;; of `seen` and all of them. Unless that is negative, none points into the stack.
(define-syntax %copy-words!
  (syntax-rules ()
    ((_ to to-offset from from-offset seen) seen)
    ((_ to to-offset from from-offset seen offset later ...)
     (let ((word (%load from (%+ from-offset offset))))
       (%store! to (%+ to-offset offset) word)
       (let ((merged (cond-expand (frame-objects (%or seen word)) (else seen))))
         (%copy-words! to to-offset from from-offset merged later ...))))))

;; The same for the words that hold `bytes`. There are seldom many, so the first six take no loop.
(define-inline (%copy-slots! to to-offset from from-offset bytes seen)
  (define-syntax copy-from
    (syntax-rules ()
      ((_ so-far last)
       (if (%> bytes last)
           (let copy ((offset (%and (%- bytes 1) (%- 0 WORD-BYTES))) (seen so-far))
             (let ((seen (%copy-words! (%+ to offset) to-offset (%+ from offset) from-offset seen 0))
                   (offset (%- offset WORD-BYTES)))
               (if (%>= offset last) (copy offset seen) seen)))
           so-far))
      ((_ so-far offset later ...)
       (if (%> bytes offset)
           (let ((seen (%copy-words! to to-offset from from-offset so-far offset)))
             (copy-from seen later ...))
           (%cold so-far)))))
  (copy-from seen 0 4 8 12 16 20 24))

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
