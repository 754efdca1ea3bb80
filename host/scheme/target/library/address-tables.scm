;;; Hash tables keyed by identity, for `equal?`, `write` and `read`. A table is a vector of its
;;; buckets, its count, and the number of collections that there had been when it was last hashed.

(define-inline (%bucket-index buckets hash) (%as-fixnum (%and hash (%fx- (%vector-length buckets) 1))))

;; Puts the pairs of a list at the heads of their buckets. Nothing is allocated, so nothing moves.
(define-inline (%chain-all! buckets links hash)
  (let chain ((link links))
    (when (pair? link)
      (let ((next (%cdr link)) (i (%bucket-index buckets (hash (%car link)))))
        (%set-cdr! link (%vector-ref buckets i))
        (%vector-set! buckets i link)
        (chain next)))))

;; Empties the buckets, and gives their pairs as one list.
(define (%unchain-all! buckets)
  (let take ((i (%vector-length buckets)) (link '()) (all '()))
    (cond ((pair? link)
           (let ((next (%cdr link)))
             (%set-cdr! link all)
             (take i next link)))
          ((%fx= i 0) all)
          (else
           (let* ((i (%fx- i 1)) (link (%vector-ref buckets i)))
             (%vector-set! buckets i '())
             (take i link all))))))

(define-inline (%collections) (%as-fixnum (%load RUNTIME-WORDS.collections 0)))
(define-inline (%address-hash key) (%xor (%u>> key 1) (%u>> key 7)))

(define (%make-address-table) (%heap (vector (%make-vector 8 '() 'table) 0 (%collections))))
(define-inline (%address-count table) (%vector-ref table 1))

(define (%rehash! table buckets)
  (let ((links (%unchain-all! (%vector-ref table 0))))
    (%vector-set! table 0 buckets)
    (%vector-set! table 2 (%collections))
    (%chain-all! buckets links (lambda (entry) (%address-hash (%car entry))))))

;; The pair of a key and its value, which starts as #f.
(define (%address-entry table key)
  (let* ((key (%tenure (%evict key)))
         (buckets (%vector-ref table 0))
         (i (%bucket-index buckets (%address-hash key))))
    (let search ((link (%vector-ref buckets i)))
      (cond ((pair? link) (if (%= (%car (%car link)) key) (%car link) (search (%cdr link))))
            ((not (%fx= (%vector-ref table 2) (%collections)))
             (%rehash! table buckets)
             (%address-entry table key))
            (else
             ;; A collection here leaves the entry in the wrong bucket, but then all are hashed again.
             (let ((entry (%heap-cons key #f)) (count (%address-count table)) (size (%vector-length buckets)))
               (%vector-set! buckets i (%heap-cons entry (%vector-ref buckets i)))
               (%vector-set! table 1 (%fx+ count 1))
               (when (and (%fx> count (%fx+ size size)) (%fx< size #x100000))
                 (%rehash! table (%make-vector (%as-fixnum (%<< size 2)) '() 'table)))
               entry))))))
