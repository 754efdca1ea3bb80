;;; Shallow binding across coroutines (Mateu 10). A parameter holds its present value, and each binding
;;; is a frame in the frame heap that holds the value which is not in force. Every word here is raw.
;;;
;;; As signed numbers, a binding frame is below the next older one: the primary buffer is below both
;;; secondary ones, and pruning lays binding frames downwards from the top of those, oldest highest.
;;; So of two chains, the one that starts lower has not yet reached their common ancestor.

;; The youngest binding frame, or else an address above all. Both pass for fixnums.
(define %youngest-binding FIXNUM.max)

;; The bytes that binding frames take at the top of the secondary buffer.
(define %old-binding-bytes 0)

(define-syntax %bindings
  (syntax-rules ()
    ((_) %youngest-binding)
    ((_ frame) (set! %youngest-binding (%as-fixnum frame)))))

;; Exchanges the frame's value with the parameter's.
(define-inline (%swap-binding! frame)
  (let* ((state (%load frame STRATEGY.state))
         (present (%load state (%- PAIR.car TAGS.pair))))
    (%store! state (%- PAIR.car TAGS.pair) (%load frame STRATEGY.value))
    (%store! frame STRATEGY.value present)))

(define-inline (%bind! state value)
  (%claim! STRATEGY.binding-bytes)
  (%push-binding state value))

(define-handler (%push-binding state value) (program)
  (%store! (%sp) STRATEGY.older (%bindings))
  (%store! (%sp) STRATEGY.state state)
  (%store! (%sp) STRATEGY.value value)
  (%swap-binding! (%sp))
  (%bindings (%copy (%sp))))

;; Like any frame, it is freed if nothing has been made since.
(define-inline (%unbind!)
  (let ((frame (%bindings)))
    (%swap-binding! frame)
    (%bindings (%load frame STRATEGY.older))
    (when (%= frame (%sp)) (%sp (%+ (%sp) STRATEGY.binding-bytes)))))

;; Undoes the present bindings up to the common ancestor, and then redoes the target's, oldest first.
(define-inline (%rebind! target)
  (let climb ((here (%copy (%bindings))) (there (%copy target)) (path (%word 0)))
    (cond ((%< here there)
           (%swap-binding! here)
           (climb (%load here STRATEGY.older) there path))
          ((%> here there)
           (%store! there STRATEGY.younger path)
           (climb here (%load there STRATEGY.older) there))
          (else
           (let descend ((frame path))
             (unless (%= frame 0)
               (%swap-binding! frame)
               (descend (%load frame STRATEGY.younger)))))))
  (%bindings target))

;; The one test that a switch gains.
(define-inline (%same-bindings? capture) (%= (%load capture STRATEGY.bindings) (%bindings)))

(define-handler (%rebind-and-return capture value) (throw never-returns all-registers)
  (%rebind! (%load capture STRATEGY.bindings))
  (%resume-capture capture value))

;;; An object in the general heap knows bindings by a hook whose capture frame has no caller, or by #f for none.

(define-handler (%new-bindings-hook) (capture)
  (let ((hook (%make-hook)))
    (%store! (%sp) STRATEGY.caller 0)
    (%answer hook)))

(define-inline (%hook-bindings)
  (and (not (%= (%bindings) (%everywhere)))
       (begin (%claim-capture-frame!) (%new-bindings-hook))))

(define-handler (%rebind-to hook) (throw)
  (%rebind! (if hook (%load (%hook-frame hook) STRATEGY.bindings) (%everywhere))))

;;; Pruning. A binding frame that has moved has 0 for its state, and its copy for the older frame.

;; Gives the new address of a chain.
(define-inline (%transfer-bindings chain bound collecting?)
  (define-syntax settled
    (syntax-rules ()
      ((_ frame) (if (%< frame bound) (%load frame STRATEGY.older) frame))))
  (let count ((frame (%copy chain)) (bytes (%copy %old-binding-bytes)))
    (cond ((and (%< frame bound) (not (%= (%load frame STRATEGY.state) 0)))
           (count (%load frame STRATEGY.older) (%+ bytes STRATEGY.binding-bytes)))
          ((%= bytes %old-binding-bytes) (settled frame))
          (else
           (let* ((top (%+ (%secondary) (%u>> (%- HEAP.area-end HEAP.area) 1)))
                  (last (%- (%- top %old-binding-bytes) STRATEGY.binding-bytes))
                  (rest (settled frame)))
             (set! %old-binding-bytes (%as-fixnum bytes))
             (let move ((frame chain) (copy (%- top bytes)))
               (let ((older (%load frame STRATEGY.older)) (next (%+ copy STRATEGY.binding-bytes)))
                 (%store! copy STRATEGY.state (%load frame STRATEGY.state))
                 (%store! copy STRATEGY.value (%load frame STRATEGY.value))
                 (%store! frame STRATEGY.older copy)
                 (%store! frame STRATEGY.state 0)
                 (when collecting? (%update-words! (%+ copy STRATEGY.state) (%+ copy STRATEGY.younger) #t))
                 (cond ((%= copy last) (%store! copy STRATEGY.older rest))
                       (else (%store! copy STRATEGY.older next)
                             (move older next)))))
             (%- top bytes))))))
