;;; Ways for a program to say how long an object will live (Baker 4 and 5J).

(define-syntax in-heap
  (syntax-rules ()
    ((_ expression) (%heap expression))))

;; Calls the consumer on the producer's result, which stays on the stack if it was made there.
(cond-expand
  (frame-objects (define (%contcall consumer producer) (%enter 'contcall consumer producer)))
  (else (define-inline (%contcall consumer producer) (consumer (producer)))))

(define-inline (contcall consumer producer . arguments)
  (%contcall (lambda (result) (%receive consumer result)) (lambda () (%apply producer arguments))))

(define-syntax dlet
  (syntax-rules ()
    ((_ () first rest ...) (let () first rest ...))
    ((_ ((name init) binding ...) first rest ...)
     (%contcall (lambda (name) (dlet (binding ...) first rest ...)) (lambda () init)))))
