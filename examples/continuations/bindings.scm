;; Each coroutine has the bindings that it was made under, and its own. A switch undoes and redoes
;; only those that the two do not share: here `radix` and never `prefix`.

(define prefix (make-parameter ""))
(define radix (make-parameter 10))

(define (show n) (string-append (prefix) (number->string n (radix))))

(define (formatter base)
  (coroutine (lambda (hook)
               (parameterize ((radix base))
                 (let next ((n (suspend/resume! hook hook)))
                   (next (suspend/resume! hook (show n))))))))

(parameterize ((prefix "="))
  (let ((binary (formatter 2)) (hexadecimal (formatter 16)))
    (write (list (suspend/resume! binary 12) (suspend/resume! hexadecimal 12) (show 12)))
    (newline)))
