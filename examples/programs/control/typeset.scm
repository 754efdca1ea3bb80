;; A text formatter built as a pipeline of generators: a document's words become lines, and the lines become pages.
;; Each stage is written as a plain loop that yields its results, and continuations make it run on demand.

(import (scheme base) (scheme char) (scheme write))
(cond-expand (flophouse (import (only (flophouse) measured))) (else (define measured values)))

;;; Generators. A generator is a thunk that returns its next item, or the end-of-file object.

(define (make-generator produce)
  (define return #f)
  (define (yield item)
    (call/cc (lambda (here)
               (set! resume here)
               (return item))))
  (define (resume ignored)
    (produce yield)
    (set! resume (lambda (ignored) (return (eof-object))))
    (return (eof-object)))
  (lambda ()
    (call/cc (lambda (caller)
               (set! return caller)
               (resume #f)))))

(define-syntax generator
  (syntax-rules ()
    ((_ (yield) body ...) (make-generator (lambda (yield) body ...)))))

(define-syntax for
  (syntax-rules (in)
    ((_ (item in source) body ...)
     (let ((next source))
       (do ((item (next) (next))) ((eof-object? item)) body ...)))))

;;; The stages

;; A document is a string, (emphasis part ...), (paragraph part ...) or (section title part ...). Its fragments are
;; strings, and the symbol `break` at the end of each paragraph.
(define (fragments document)
  (generator (yield)
    (let walk ((part document) (style values))
      (define (walk-all parts style) (for-each (lambda (part) (walk part style)) parts))
      (if (string? part)
          (yield (style part))
          (case (car part)
            ((emphasis) (walk-all (cdr part) string-upcase))
            ((paragraph) (walk-all (cdr part) style) (yield 'break))
            ((section) (walk `(paragraph (emphasis ,(cadr part))) style) (walk-all (cddr part) style)))))))

(define (words fragments)
  (generator (yield)
    (for (fragment in fragments)
      (if (string? fragment)
          (let split ((start 0) (end 0))
            (cond ((> end (string-length fragment)))
                  ((or (= end (string-length fragment)) (char=? (string-ref fragment end) #\space))
                   (when (< start end) (yield (substring fragment start end)))
                   (split (+ end 1) (+ end 1)))
                  (else (split start (+ end 1)))))
          (yield fragment)))))

;; Joins words, and shares the spare columns among the gaps.
(define (justify words spare)
  (let loop ((words words) (spare spare) (pieces '()))
    (if (null? (cdr words))
        (apply string-append (reverse (cons (car words) pieces)))
        (let ((extra (quotient spare (length (cdr words)))))
          (loop (cdr words) (- spare extra) (cons (make-string (+ extra 1) #\space) (cons (car words) pieces)))))))

;; A paragraph's last line is not stretched, and an empty line follows it.
(define (lines words width)
  (generator (yield)
    (let ((pending '()) (used -1))
      (define (finish-line! spare)
        (unless (null? pending) (yield (justify (reverse pending) spare)))
        (set! pending '())
        (set! used -1))
      (for (word in words)
        (cond ((eq? word 'break) (finish-line! 0) (yield ""))
              (else (when (> (+ used 1 (string-length word)) width) (finish-line! (- width used)))
                    (set! pending (cons word pending))
                    (set! used (+ used 1 (string-length word))))))
      (finish-line! 0))))

;; A page is a list of lines that ends with its number, and never starts with an empty one.
(define (pages lines height)
  (generator (yield)
    (let ((page '()) (number 1))
      (define (finish-page!)
        (yield (reverse (cons (string-append "- " (number->string number) " -") page)))
        (set! page '())
        (set! number (+ number 1)))
      (for (line in lines)
        (unless (and (null? page) (string=? line "")) (set! page (cons line page)))
        (when (= (length page) height) (finish-page!)))
      (unless (null? page) (finish-page!)))))

(define (typeset document width height)
  (let ((page-count 0) (line-count 0) (digest 0))
    (for (page in (pages (lines (words (fragments document)) width) height))
      (set! page-count (+ page-count 1))
      (set! line-count (+ line-count (length page)))
      (for-each (lambda (line)
                  (string-for-each (lambda (char) (set! digest (modulo (+ (* digest 31) (char->integer char)) 1000003)))
                                   line))
                page))
    `((width ,width) (pages ,page-count) (lines ,line-count) (digest ,digest))))

;;; A handbook to set

(define seed 1)

(define (random limit)
  (set! seed (modulo (* seed 171) 30269))
  (modulo seed limit))

(define (pick choices) (vector-ref choices (random (vector-length choices))))

(define (several count make)
  (do ((count count (- count 1)) (items '() (cons (make) items))) ((= count 0) items)))

(define (sample-sentence)
  (let* ((subject (pick '#("The keeper" "Each member of the watch" "An assistant" "Whoever is on duty")))
         (verb (pick '#("must inspect" "should clean" "is to record the state of" "may not leave")))
         (object (pick '#("the lamp" "the fog signal" "all stores of oil" "the landing and its crane")))
         (time (pick '#("at dusk." "before every relief." "in heavy weather." "twice a day."))))
    (list subject (if (= (random 6) 0) (list 'emphasis verb) verb) object time)))

(define (sample-paragraph) (cons 'paragraph (apply append (several (+ 2 (random 4)) sample-sentence))))

(define (sample-section depth)
  (let* ((title (pick '#("General duties" "Of the light" "Stores" "Wrecks and signals")))
         (parts (several 3 (if (= depth 0) sample-paragraph (lambda () (sample-section (- depth 1)))))))
    `(section ,title ,@parts)))

(define handbook (sample-section 2))

(for-each (lambda (summary) (write summary) (newline))
          (measured (map (lambda (width) (typeset handbook width 24)) '(40 72))))
