;;; string->number (R7RS 6.2.7 and 7.1.1).

;; In lower case if it is an ASCII letter, and #f past the end.
(define (%numeral-char text i)
  (and (%fx< i (%string-length text))
       (let ((code (%u>> (%string-ref text i) CHARACTER.shift)))
         (%code->char (if (%u< (%- code 65) 26) (%+ code 32) code)))))

;; 36 if there is no digit at i.
(define (%numeral-digit text i)
  (let ((code (char->integer (or (%numeral-char text i) #\space))))
    (cond ((%fxu< (%fx- code 48) 10) (%fx- code 48)) ((%fxu< (%fx- code 97) 26) (%fx- code 87)) (else 36))))

(define (%digits-end text i radix)
  (if (%fx< (%numeral-digit text i) radix) (%digits-end text (%fx+ i 1) radix) i))

;; A long run is split in halves, so that few operations are on large numbers.
(define (%digits-value text start end radix)
  (if (%fx<= (%fx- end start) 9)
      (do ((i start (%fx+ i 1)) (n 0 (+ (* n radix) (%numeral-digit text i)))) ((%fx= i end) n))
      (let ((middle (%word->fixnum (%u>> (%fx+ start end) 3))))
        (%int+ (%int* (%digits-value text start middle radix) (%int-expt radix (%fx- end middle)))
               (%digits-value text middle end radix)))))

(define (%sign-end text i) (if (memq (%numeral-char text i) '(#\+ #\-)) (%fx+ i 1) i))

;; The value of what follows the digits of a decimal, or #f if that is neither nothing nor an exponent.
(define (%parse-exponent text i radix)
  (let* ((start (%sign-end text (%fx+ i 1))) (end (%digits-end text start 10)))
    (cond ((not (%numeral-char text i)) 0)
          ((and (%fx= radix 10) (memq (%numeral-char text i) '(#\e #\s #\f #\d #\l))
                (%fx< start end) (not (%numeral-char text end)))
           (%int* (%digits-value text start end 10) (if (%eq? (%numeral-char text (%fx+ i 1)) #\-) -1 1)))
          (else #f))))

;; n times radix^scale. The bounds keep a short text from demanding endless work. The exact one is the compiler's too.
(define (%scale-digits n radix scale exact?)
  (cond (exact? (and (<= (abs scale) 10000) (%multiply n (%exact-expt radix scale))))
        ((or (%eq? n 0) (< (%int+ scale (%bit-length n)) -1075)) 0.0)
        ((> scale 308) +inf.0)
        ((%fx< scale 0) (%quotient->flonum n (%int-expt radix (%fx- 0 scale)) 0))
        (else (inexact (%int* n (%int-expt radix scale))))))

;; The exactness is #\e, #\i or #f.
(define (%parse-unsigned text start radix exactness)
  (let* ((middle (%digits-end text start radix))
         (mark (%numeral-char text middle))
         (after (if (memq mark '(#\. #\/)) (%fx+ middle 1) middle))
         (end (%digits-end text after radix))
         (first (%digits-value text start middle radix))
         (second (%digits-value text after end radix)))
    (cond ((and (%fx= start middle) (%fx= after end)) #f)
          ((not mark) (if (%eq? exactness #\i) (inexact first) first))
          ((%eq? mark #\/)
           (cond ((or (%fx= start middle) (%fx= after end) (%numeral-char text end)) #f)
                 ((not (%eq? exactness #\i)) (and (not (%eq? second 0)) (%divide first second)))
                 ((%eq? second 0) (if (%eq? first 0) +nan.0 +inf.0))
                 (else (%quotient->flonum first second 0))))
          (else (let ((exponent (%parse-exponent text end radix)) (places (%fx- end after)))
                  (and exponent
                       (%scale-digits (%int+ (%int* first (%int-expt radix places)) second)
                                      radix (%int- exponent places) (%eq? exactness #\e))))))))

(define (%parse-real text i radix exactness)
  (define (spells? i letters)
    (if (null? letters)
        (not (%numeral-char text i))
        (and (%eq? (%numeral-char text i) (%car letters)) (spells? (%fx+ i 1) (%cdr letters)))))
  (let* ((start (%sign-end text i))
         (special? (and (%fx> start i) (not (%eq? exactness #\e)))))
    (if (and special? (spells? start '(#\n #\a #\n #\. #\0)))
        +nan.0
        (let ((size (if (and special? (spells? start '(#\i #\n #\f #\. #\0)))
                        +inf.0
                        (%parse-unsigned text start radix exactness))))
          (if (and size (%eq? (%numeral-char text i) #\-)) (- size) size)))))

(define string->number
  (case-lambda
    ((text) (%declare inline) (string->number text 10))
    ((text usual-radix)
     (check 'string->number (string? text) "a string")
     (check 'string->number (%radix? usual-radix) "a radix from 2 to 36")
     (let prefix ((i 0) (radix #f) (exactness #f))
       (if (%eq? (%numeral-char text i) #\#)
           (let* ((letter (%numeral-char text (%fx+ i 1)))
                  (named (assq letter '((#\b . 2) (#\o . 8) (#\d . 10) (#\x . 16)))))
             (cond (named (and (not radix) (prefix (%fx+ i 2) (%cdr named) exactness)))
                   (else (and (memq letter '(#\e #\i)) (not exactness) (prefix (%fx+ i 2) radix letter)))))
           (%parse-real text i (or radix usual-radix) exactness))))))
