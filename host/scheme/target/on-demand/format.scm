;;; Format strings (SRFI 28). As in Guile, Chez and MIT Scheme, a destination can come first: #f for a
;;; string, #t for the current output port, or a port.

(define (format first . others)
  (cond ((or (string? first) (null? others)) (%formatted first others))
        ((not first) (%formatted (%car others) (%cdr others)))
        (else
         (let ((port (if (%eq? first #t) (%current-sink 'format) (%sink first 'format))))
           (%put-string (%formatted (%car others) (%cdr others)) port)
           (%end-output port)))))

(define-failure (%bad-template complaint template)
  (%signal 'range (list "format: " complaint) (list template)))

(define (%formatted template arguments)
  (let ((end (%checked-length template 'format)) (port (open-output-string)))
    (let next ((i 0) (arguments arguments))
      (cond ((%fx= i end) (get-output-string port))
            ((not (%eq? (%string-ref template i) #\~))
             (%put-char (%string-ref template i) port)
             (next (%fx+ i 1) arguments))
            ((%fx= (%fx+ i 1) end) (%bad-template "nothing follows the last ~ of" template))
            (else (next (%fx+ i 2) (%put-directive template (%fx+ i 1) arguments port)))))))

;; Gives the arguments that are left.
(define (%put-directive template i arguments port)
  (define (print quoting?)
    (unless (pair? arguments) (%bad-template "too few arguments for" template))
    (let ((x (%car arguments)))
      (%print x port quoting? (%cycle-labels x))
      (%cdr arguments)))
  (case (%string-ref template i)
    ((#\a #\A) (print #f))
    ((#\s #\S) (print #t))
    ((#\%) (%put-ascii #\newline port) arguments)
    ((#\~) (%put-ascii #\~ port) arguments)
    (else (%bad-template "expected ~a, ~s, ~% or ~~, but got" (substring template (%fx- i 1) (%fx+ i 1))))))
