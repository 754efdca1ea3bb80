;;; What everyday programs assume and R7RS lacks: SRFI 1, 8, 28 and 69, sorting, `assert` and `call/ec`.
;;;
;;; (define-on-demand library (file ...) name ...) adds the names to the library's exports. The files
;;; define them, in the scope of all the others, and are read only for a program that reaches one.
;;; A macro is listed as (syntax name).

(define-library (srfi 1)
  (export append assoc assq assv caaaar caaadr caaar caadar caaddr caadr caar cadaar cadadr cadar
          caddar cadddr caddr cadr car cdaaar cdaadr cdaar cdadar cdaddr cdadr cdar cddaar cddadr
          cddar cdddar cddddr cdddr cddr cdr cons for-each length list list-copy list-ref make-list
          map member memq memv null? pair? reverse set-car! set-cdr!))

(define-on-demand (srfi 1)
  ("../on-demand/lists/structure.scm" "../on-demand/lists/folding.scm"
   "../on-demand/lists/searching.scm" "../on-demand/lists/sets.scm")
  alist-cons alist-copy alist-delete alist-delete! any append! append-map append-map! append-reverse
  append-reverse! break break! car+cdr circular-list circular-list? concatenate concatenate! cons*
  count delete delete! delete-duplicates delete-duplicates! dotted-list? drop drop-right drop-right!
  drop-while eighth every fifth filter filter! filter-map find find-tail first fold fold-right fourth
  iota last last-pair length+ list-index list-tabulate list= lset-adjoin lset-diff+intersection
  lset-diff+intersection! lset-difference lset-difference! lset-intersection lset-intersection!
  lset-union lset-union! lset-xor lset-xor! lset<= lset= map! map-in-order ninth not-pair? null-list?
  pair-fold pair-fold-right pair-for-each partition partition! proper-list? reduce reduce-right
  remove remove! reverse! second seventh sixth span span! split-at split-at! take take! take-right
  take-while take-while! tenth third unfold unfold-right unzip1 unzip2 unzip3 unzip4 unzip5 xcons zip)

(define-on-demand (srfi 8) ("../on-demand/receive.scm") (syntax receive))

(define-on-demand (srfi 28) ("../on-demand/format.scm") format)

(define-on-demand (srfi 69)
  ("../on-demand/tables/hashing.scm" "../on-demand/tables/buckets.scm" "../on-demand/tables/tables.scm")
  alist->hash-table hash hash-by-identity hash-table->alist hash-table-copy hash-table-delete!
  hash-table-equivalence-function hash-table-exists? hash-table-fold hash-table-hash-function
  hash-table-keys hash-table-merge! hash-table-ref hash-table-ref/default hash-table-set!
  hash-table-size hash-table-update! hash-table-update!/default hash-table-values hash-table-walk
  hash-table? make-hash-table string-ci-hash string-hash)

(define-on-demand (flophouse) ("../on-demand/sort.scm")
  list-sort merge merge! sort sort! sorted? stable-sort stable-sort! vector-sort vector-sort!)

(define-on-demand (flophouse) ("../on-demand/assert.scm") (syntax assert))

(define-on-demand (flophouse) ("../on-demand/call-ec.scm") call-with-escape-continuation call/ec)
