;; A JSON reader made of parser combinators. It reads a feed of weather reports, and summarises them.
;;
;; A parser takes a text and a position. It returns a result, which has a value and the next position, or #f.

(import (scheme base) (scheme char) (scheme write))
(cond-expand (flophouse (import (only (flophouse) measured))) (else (define measured values)))

(define-record-type result (make-result value position) result?
  (value result-value)
  (position result-position))

;;; The combinators

(define (return value)
  (lambda (text position) (make-result value position)))

(define (fail text position) #f)

(define (bind parser continue)
  (lambda (text position)
    (let ((result (parser text position)))
      (and result ((continue (result-value result)) text (result-position result))))))

;; Runs parsers in turn, naming their values, and yields the value of the last expression.
(define-syntax sequence
  (syntax-rules (<-)
    ((_ value) (return value))
    ((_ (name <- parser) rest ...) (bind parser (lambda (name) (sequence rest ...))))
    ((_ parser rest ...) (bind parser (lambda (ignored) (sequence rest ...))))))

(define (satisfying wanted?)
  (lambda (text position)
    (and (< position (string-length text))
         (wanted? (string-ref text position))
         (make-result (string-ref text position) (+ position 1)))))

(define (either . parsers)
  (if (null? parsers)
      fail
      (let ((first (car parsers)) (others (apply either (cdr parsers))))
        (lambda (text position) (or (first text position) (others text position))))))

(define (optional parser default) (either parser (return default)))

(define (many parser)
  (lambda (text position)
    (let loop ((items '()) (position position))
      (let ((result (parser text position)))
        (if result
            (loop (cons (result-value result) items) (result-position result))
            (make-result (reverse items) position))))))

(define (at-least-one parser)
  (sequence (first <- parser) (rest <- (many parser)) (cons first rest)))

(define (separated parser separator)
  (optional (sequence (first <- parser) (rest <- (many (sequence separator (item <- parser) item))) (cons first rest))
            '()))

(define (character wanted) (satisfying (lambda (char) (char=? char wanted))))

(define (word spelling value)
  (let spell ((chars (string->list spelling)))
    (if (null? chars)
        (return value)
        (let ((rest (spell (cdr chars)))) (bind (character (car chars)) (lambda (char) rest))))))

;;; The grammar. Objects become association lists, and arrays become vectors. Numbers are integers here.

(define spaces (many (satisfying char-whitespace?)))
(define (token parser) (sequence (value <- parser) spaces value))
(define (mark char) (token (character char)))

(define json-number
  (sequence (sign <- (optional (word "-" -1) 1))
            (digits <- (at-least-one (satisfying char-numeric?)))
            (* sign (fold (lambda (digit sum) (+ (* sum 10) (digit-value digit))) 0 digits))))

(define string-character
  (either (satisfying (lambda (char) (not (memv char '(#\" #\\)))))
          (word "\\n" #\newline)
          (word "\\t" #\tab)
          (word "\\\"" #\")
          (word "\\\\" #\\)))

(define json-string
  (sequence (character #\") (chars <- (many string-character)) (character #\") (list->string chars)))

;; A procedure of its own, because the grammar is recursive.
(define (json-value text position) (any-value text position))

(define json-member
  (sequence (key <- (token json-string)) (mark #\:) (value <- json-value) (cons key value)))

(define json-object
  (sequence (mark #\{) (members <- (separated json-member (mark #\,))) (character #\}) members))

(define json-array
  (sequence (mark #\[) (items <- (separated json-value (mark #\,))) (character #\]) (list->vector items)))

(define any-value
  (token (either json-string json-number json-object json-array
                 (word "true" #t) (word "false" #f) (word "null" 'null))))

(define (parse-json text)
  (let ((result ((sequence spaces (value <- json-value) value) text 0)))
    (and result (= (result-position result) (string-length text)) (result-value result))))

;;; The summary

(define (fold combine initial items)
  (if (null? items) initial (fold combine (combine (car items) initial) (cdr items))))

(define (path . keys)
  (lambda (object) (fold (lambda (key object) (cdr (assoc key object))) object keys)))

;; Each statistic has a name, a first value, and a way to take in one more report.
(define (statistic name initial combine measure)
  (list name initial (lambda (report so-far) (combine (measure report) so-far))))

(define statistics
  (let ((readings (lambda (report) (vector->list ((path "temperatures") report)))))
    (list (statistic 'reports 0 + (lambda (report) 1))
          (statistic 'coldest 999 min (lambda (report) (apply min (readings report))))
          (statistic 'degrees 0 + (lambda (report) (apply + (readings report))))
          (statistic 'strongest-wind 0 max (path "wind" "speed"))
          (statistic 'gusty 0 + (lambda (report) (if ((path "wind" "gusts") report) 1 0)))
          (statistic 'remarks 0 + (lambda (report)
                                    (let ((remark ((path "remark") report)))
                                      (if (string? remark) (string-length remark) 0)))))))

;; Lines that do not parse are left out.
(define (summarise lines)
  (map (lambda (statistic value) (list (car statistic) value))
       statistics
       (fold (lambda (line totals)
               (let ((report (parse-json line)))
                 (if report
                     (map (lambda (statistic so-far) ((list-ref statistic 2) report so-far)) statistics totals)
                     totals)))
             (map cadr statistics)
             lines)))

;;; A feed to read, in which some lines are cut short

(define seed 1)

(define (random limit)
  (set! seed (modulo (* seed 171) 30269))
  (modulo seed limit))

(define (pick choices) (vector-ref choices (random (vector-length choices))))

(define (sample-line)
  (let ((port (open-output-string)))
    (define (put . items) (for-each (lambda (item) (display item port)) items))
    (put "{\"station\": \"" (pick '#("Lerwick" "Valentia" "Tiree" "Malin Head")) "\", \"temperatures\": [")
    (do ((count (+ 3 (random 6)) (- count 1))) ((= count 0))
      (put (- (random 40) 12) (if (= count 1) "]" ", ")))
    (put ", \"wind\": {\"speed\": " (random 70))
    (put ", \"gusts\": " (pick '#("true" "false")) "}")
    (put ", \"remark\": " (pick '#("null" "\"rain later\"" "\"\\\"fair\\\",\\nthen fog\"")))
    (unless (= (random 12) 0) (put "}"))
    (get-output-string port)))

(define feed (do ((count 0 (+ count 1)) (lines '() (cons (sample-line) lines))) ((= count 70) lines)))

(write (measured (summarise feed)))
(newline)
