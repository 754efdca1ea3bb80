(define-record-type <item> (make-item name left) item? (name name) (left left set-left!))

(define (count item) (* (unit) (left item)))

(define (remove! item n)
  (when (> n (left item))
    (error "not enough:" (name item)))
  (set-left! item (- (left item) n)))

(define-syntax selling!
  (syntax-rules ()
    ((_ item n) (remove! item n))))
