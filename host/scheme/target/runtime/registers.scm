;;; The machine's registers, as handlers name them. Every word here is raw.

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
  (%hp REGISTERS.heap-pointer) (%heap-limit REGISTERS.heap-limit)
  (%link REGISTERS.handler-link) (%resume REGISTERS.resume))

(define-syntax %advance-hp!
  (syntax-rules ()
    ((_ bytes) (%hp (%+ (%hp) bytes)))))

;; The same for words of memory.
(define-syntax define-words
  (syntax-rules ()
    ((_ (name address) ...)
     (begin (define-syntax name
              (syntax-rules ()
                ((_) (%load address 0))
                ((_ word) (%store! address 0 word))))
            ...))))

;; A strategy's own words, by their offsets.
(define-syntax define-variables
  (syntax-rules ()
    ((_ (name offset) ...) (define-words (name (%+ RUNTIME-WORDS.strategy offset)) ...))))

;;; The program's registers wait in memory while a handler goes through them by their numbers.

(define-syntax %saved-register
  (syntax-rules ()
    ((_ number) (%+ RUNTIME-WORDS.saved-registers (%<< number 2)))))

(define-syntax %save-registers!
  (syntax-rules ()
    ((_) (PROGRAM-REGISTERS %save-registers!))
    ((_ number ...) (begin (%store! (%saved-register number) 0 (%register number)) ...))))

(define-syntax %restore-registers!
  (syntax-rules ()
    ((_) (PROGRAM-REGISTERS %restore-registers!))
    ((_ number ...) (begin (%set-register! number (%load (%saved-register number) 0)) ...))))
