#!/usr/bin/env scheme-script
;;; An interpreter for the forms on standard input. It has its own `eval`, `apply` and `cons-stream`.

(define host-apply apply)

(define-syntax cons-stream
  (syntax-rules ()
    [(_ a b) (cons a (lambda () b))]))

(define (eval x env)
  (cond [(symbol? x) (cdr (or (assq x (car env)) (error "Unbound variable:" x)))]
        [(not (pair? x)) x]
        [else
         (case (car x)
           [(quote) (cadr x)]
           [(if) (eval (if (eval (cadr x) env) (caddr x) (cadddr x)) env)]
           [(lambda) (vector (cadr x) (caddr x) env)]
           [(define) (set-car! env (cons (cons (cadr x) (eval (caddr x) env)) (car env))) (cadr x)]
           [else (apply (eval (car x) env) (map (lambda (operand) (eval operand env)) (cdr x)))])]))

(define (apply f arguments)
  (if (vector? f)
      (eval (vector-ref f 1) (list (append (map cons (vector-ref f 0) arguments) (car (vector-ref f 2)))))
      (host-apply f arguments)))

(define global
  (list `((* . ,*) (- . ,-) (= . ,=) (car . ,car) (exit . ,exit)
          (call/cc . ,(lambda (f) (call/cc (lambda (k) (apply f (list k)))))))))

(define (forms) (cons-stream (read) (forms)))

(do ([s (forms) ((cdr s))]) ((eof-object? (car s)))
  (guard (e [(error-object? e) (write (cons (error-object-message e) (error-object-irritants e)))])
    (write (eval (car s) global)))
  (newline))
