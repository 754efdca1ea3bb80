;;; Exact integers of any size. The `%int` procedures take them on trust. Sizes, indices and signs
;;; (0 or 1) are fixnums, and digits are raw words.

(define-inline (%size n) (%as-fixnum (%- (%u>> (%word-of n 0) HEADER.size-shift) 8)))
(define-inline (%sign n) (%as-fixnum (%<< (%word-of n 8) FIXNUM.shift)))
(define-inline (%digit n i) (%word-of (%+ n i) 12))
(define-inline (%digit-or-zero n i size) (if (%fxu< i size) (%digit n i) (%word 0)))
(define-inline (%set-digit! n i digit) (%word-of (%+ n i) 12 digit))

(define-inline (%word->fixnum word) (%as-fixnum (%<< word FIXNUM.shift)))
(define-inline (%absolute word) (if (%< word 0) (%- 0 word) word))

;; A fixnum as a bignum of one digit, in the frame of the procedure that needs it.
(define-inline (%as-bignum n)
  (if (%fixnum? n) (%make-raw TYPES.bignum 0 (%u>> n 31) (%absolute (%>> n FIXNUM.shift))) n))

(define-inline (%start-bignum! n sign)
  (%word-of n COPY-OFFSET 0)
  (%word-of n 8 (%u>> sign FIXNUM.shift)))

(define-failure (%integer-too-large)
  (%signal 'range '("an integer would be larger than 16 MB, the limit for an object") '()))

;; Its digits are yet to be written.
(define (%heap-bignum size sign)
  (%declare new-result)
  (if (%> size (%- HEADER.max-bytes 8)) (%integer-too-large))
  (let ((n (%allocate TAGS.other TYPES.bignum (%+ size 8))))
    (%start-bignum! n sign)
    n))

;; Up to three digits start in the frame.
(define-inline (%lazy-bignum size sign)
  (%lazily (n TAGS.other TYPES.bignum (%+ size 8) 20) (%start-bignum! n sign) (%heap-bignum size sign)))

;; The integer that a new bignum stands for: a fixnum, or itself without leading zeros.
(define (%trim n)
  (let trim ((top (%fx- (%size n) 1)))
    (let ((digit (%digit n top)) (sign (%word-of n 8)))
      (cond ((and (%fx= top 0) (%u<= digit (%+ sign FIXNUM.max)))
             (%word->fixnum (if (%= sign 0) digit (%- 0 digit))))
            ((%= digit 0) (trim (%fx- top 1)))
            (else (%word-of n 0 (%header TYPES.bignum (%+ top 12)))
                  n)))))

;; Not a tail call, which would evict a bignum that may turn out to be a fixnum.
(define-inline (%trim-in-frame n) (let ((result (%trim n))) result))

(define-inline (%int-negative? n) (if (%fixnum? n) (%fx< n 0) (%fx= (%sign n) 1)))

;; An order is -1, 0 or 1.
(define (%magnitude-order a b)
  (let ((size (%size a)))
    (if (%fx= size (%size b))
        (let compare ((i (%fx- size 1)))
          (let ((x (%digit a i)) (y (%digit b i)))
            (cond ((not (%= x y)) (if (%u< x y) -1 1))
                  ((%fx= i 0) 0)
                  (else (compare (%fx- i 1))))))
        (if (%fx< size (%size b)) -1 1))))

(define (%int-order a b)
  (cond ((%fixnums? a b) (cond ((%fx< a b) -1) ((%fx= a b) 0) (else 1)))
        ((%fixnum? a) (if (%fx= (%sign b) 0) -1 1))
        ((or (%fixnum? b) (not (%fx= (%sign a) (%sign b)))) (if (%fx= (%sign a) 0) 1 -1))
        ((%fx= (%sign a) 0) (%magnitude-order a b))
        (else (%magnitude-order b a))))

(define (%int+ a b) (%checked+ a b (%add-integers a b 0)))
(define (%int- a b) (%checked- a b (%add-integers a b 1)))
(define (%int* a b) (%checked* a b (%multiply-integers a b)))
(define (%int-abs n) (if (%int-negative? n) (%int- 0 n) n))

;; Subtracts if `flip` is 1. The smaller magnitude is subtracted by adding its complement.
(define (%add-integers a b flip)
  (define (add long short sign opposite)
    (let* ((size (%size long))
           (sum (%lazy-bignum (%fx+ size 1) sign))
           (short-size (%size short))
           (mask (%borrow 0 opposite)))
      (let next ((i 0) (carry mask))
        (if (%fx< i size)
            (let* ((x (%digit long i))
                   (partial (%+ x (%xor (%digit-or-zero short i short-size) mask)))
                   (digit (%- partial carry)))
              (%set-digit! sum i digit)
              (next (%fx+ i 1) (%or (%borrow partial x) (%borrow digit partial))))
            (%set-digit! sum i (%- mask carry))))
      (%trim-in-frame sum)))
  (let* ((a (%as-bignum a))
         (b (%as-bignum b))
         (b-sign (%as-fixnum (%xor (%sign b) flip)))
         (opposite (%as-fixnum (%xor (%sign a) b-sign))))
    (if (%fx< (%magnitude-order a b) 0) (add b a b-sign opposite) (add a b (%sign a) opposite))))

(define (%multiply-integers a b)
  (define (multiply long short)
    (let* ((size (%size long))
           (rows (%size short))
           (product (%lazy-bignum (%fx+ size rows) (%as-fixnum (%xor (%sign long) (%sign short))))))
      (do ((i 0 (%fx+ i 1))) ((%fx= i size)) (%set-digit! product i 0))
      (do ((j 0 (%fx+ j 1))) ((%fx= j rows))
        ;; The address is safe to keep, as the frame has been pushed and nothing else can move the product.
        (let ((factor (%digit short j)) (row (%+ product j)))
          (let next ((i 0) (carry (%word 0)))
            (if (%fx< i size)
                (let* ((x (%digit long i))
                       (old (%digit row i))
                       (low (%+ (%* x factor) carry))
                       (digit (%+ low old)))
                  (%set-digit! row i digit)
                  (next (%fx+ i 1) (%- (%- (%*high x factor) (%borrow low carry)) (%borrow digit low))))
                (%set-digit! row i carry)))))
      (%trim-in-frame product)))
  (let ((a (%as-bignum a)) (b (%as-bignum b)))
    (if (%fx< (%size a) (%size b)) (multiply b a) (multiply a b))))

;; The lowest `size` digits of n times 2 to the `count`, with leading zeros. It rounds towards zero.
(define (%shifted n count size)
  (%declare new-result)
  (let* ((n (%as-bignum n))
         (result (%heap-bignum size (%sign n)))
         (length (%size n))
         (start (%>> (%- 0 count) FIXNUM.shift))
         (first (%word->fixnum (%>> start 5)))
         (right (%and start 31))
         (left (%- 32 right)))
    (let next ((i 0) (from (%fx+ first 1)) (low (%digit-or-zero n first length)))
      (if (%fx< i size)
          (let ((high (%digit-or-zero n from length)))
            (%set-digit! result i (%or (%u>> low right) (%<< high left)))
            (next (%fx+ i 1) (%fx+ from 1) high))
          result))))

(define (%int-shift n count)
  (let ((bits (%fx+ (%bit-length n) count)))
    (if (%fx> bits 0) (%trim (%shifted n count (%word->fixnum (%u>> (%fx+ bits 31) 7)))) 0)))

;; Of the magnitude.
(define (%bit-length n)
  (if (%fixnum? n)
      (%word->fixnum (%- 32 (%leading-zeros (%absolute (%>> n FIXNUM.shift)))))
      (let ((size (%size n)))
        (%fx- (%as-fixnum (%<< size 5)) (%word->fixnum (%leading-zeros (%digit n (%fx- size 1))))))))

;; Of an integer that is not zero.
(define (%trailing-zeros n)
  (let ((n (%as-bignum n)))
    (let next ((i 0))
      (let ((digit (%digit n i)))
        (if (%= digit 0)
            (next (%fx+ i 1))
            (%word->fixnum (%- (%+ (%<< i 3) 31) (%leading-zeros (%and digit (%- 0 digit))))))))))

(define-inline (%int-even? n) (if (%fixnum? n) (%bits? n 4 0) (%= (%and (%digit n 0) 1) 0)))
