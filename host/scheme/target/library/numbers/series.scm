;;; Taylor series in fixed point. They are good to about 68 bits, so that the one rounding to a flonum is
;;; nearly all of a function's error. Unless it says otherwise, a fixed-point number has 128 bits after the point.

(define %ln-2 #xb17217f7d1cf79abc9e3b39803f2f6af)
(define %fixed-quarter-pi #xc90fdaa22168c234c4c6628b80dc1cd1)
(define %fixed-half-pi #x1921fb54442d18469898cc51701b839a2)

;; 1,152 bits of pi / 4, which is enough to reduce the largest flonum.
(define %quarter-pi-parts
  '(#xc90fdaa22168c234c4c6628b80dc1cd129024e088a67cc74020bbea63b139b22514a08798e3404ddef9519b3cd3a431b
    #x302b0a6df25f14374fe1356d6d51c245e485b576625e7ec6f44c42e9a637ed6b0bff5cb6f406b7edee386bfb5a899fa5
    #xae9f24117c4b1fe649286651ece45b3dc2007cb8a163bf0598da48361c55d39a69163fa8fd24cf5f83655d23dca3ad96))

;; With so many bits after the point, which are zero past the end of the table.
(define (%quarter-pi bits)
  (let join ((value (%car %quarter-pi-parts)) (parts (%cdr %quarter-pi-parts)) (excess (%fx- 384 bits)))
    (if (or (%fx>= excess 0) (null? parts))
        (%int-shift value (%fx- 0 excess))
        (join (%int+ (%int-shift value 384) (%car parts)) (%cdr parts) (%fx+ excess 384)))))

;; The last coefficient comes first. Each has three digits, with 94 bits after the point. The first is 1, and
;; (next k d) is the denominator of the kth, given that of the one before.
(define (%coefficients count next)
  (do ((k 1 (%fx+ k 1))
       (d 1 (next k d))
       (all '() (%heap-cons (%shifted (%int-quotient #x400000000000000000000000 d) 0 3) all)))
      ((%fx> k count) all)))

;; A program works them out when it first needs them.
(define-syntax define-coefficients
  (syntax-rules ()
    ((_ name cache count (k d) next)
     (begin (define cache #f)
            (define (name)
              (unless cache (set! cache (%coefficients count (lambda (k d) next))))
              cache)))))

(define-coefficients %exp-terms %exp-cache 20 (k d) (%int* d k))
(define-coefficients %sin-terms %sin-cache 10 (k d) (%int* d (%int* (%fx+ k k) (%fx+ (%fx+ k k) 1))))
(define-coefficients %cos-terms %cos-cache 10 (k d) (%int* d (%int* (%fx+ k k) (%fx- (%fx+ k k) 1))))
(define-coefficients %atan-terms %atan-cache 25 (k d) (%fx+ (%fx+ k k) 1))
(define-coefficients %atanh-terms %atanh-cache 14 (k d) (%fx+ (%fx+ k k) 1))

;; A polynomial in |z|, or with `minus?` in -|z|, by Horner's rule on three words. z is smaller than 1 and has `point`
;; bits after its point, and the result has 94. The products that could change only its last few bits are left out.
(define (%polynomial terms z point minus?)
  (let* ((z (%shifted z (%fx- 96 point) 3))
         (sum (%heap-bignum 3 0))
         (z2 (%digit z 2)) (z1 (%digit z 1)) (z0 (%digit z 0))
         (mask (if minus? (%word -1) (%word 0))))
    (let next ((terms terms) (s2 (%word 0)) (s1 (%word 0)) (s0 (%word 0)))
      (if (null? terms)
          (begin (%set-digit! sum 2 s2) (%set-digit! sum 1 s1) (%set-digit! sum 0 s0) sum)
          ;; Column 0 is summed without its last 3 bits, which leaves room for its carries.
          (let* ((term (%car terms))
                 (p0 (%+ (%+ (%+ (%u>> (%*high s2 z0) 3) (%u>> (%*high s0 z2) 3)) (%u>> (%*high s1 z1) 3))
                         (%+ (%u>> (%* s2 z1) 3) (%u>> (%* s1 z2) 3))))
                 (small (%+ (%*high s2 z1) (%u>> p0 29)))
                 (middle (%+ small (%*high s1 z2)))
                 (p1 (%+ middle (%* s2 z2)))
                 (p2 (%xor (%- (%- (%*high s2 z2) (%borrow middle small)) (%borrow p1 middle)) mask))
                 (p1 (%xor p1 mask))
                 (p0 (%xor (%<< p0 3) mask))
                 (s0 (%+ p0 (%digit term 0)))
                 (partial (%+ p1 (%digit term 1)))
                 (s1 (%- partial (%borrow s0 p0))))
            (next (%cdr terms) (%- (%- (%+ p2 (%digit term 2)) (%borrow partial p1)) (%borrow s1 partial)) s1 s0))))))

;; t times a polynomial in its square, with 222 bits after the point.
(define (%odd-series terms t minus?) (%int* t (%polynomial terms (%int* t t) 256 minus?)))
