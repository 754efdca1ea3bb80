;;; SRFI 69: the operations on hash tables.

(define-inline (hash-table? x) (%record-of? x %table-type))
(define-inline (%check-table table who) (check who (hash-table? table) "a hash table"))

;; The options are an equivalence, a hash function, and hints that other Schemes take.
(define (%new-table options who)
  (let ((same? (if (pair? options) (%car options) equal?))
        (named (and (pair? options) (pair? (%cdr options)) (%car (%cdr options)))))
    (check who (procedure? same?) "an equivalence procedure")
    (when named (check who (procedure? named) "a hash function"))
    (%make-table same? (%hash-to-call same? named) named)))

;; A program has a built-in procedure only if it can reach it, and only then pays for the test.
(define-syntax %built-in?
  (syntax-rules ()
    ((_ x name) (%if-reachable name (%= x name) #f))))

(define (%hash-to-call same? named)
  (cond ((or (%by-identity? same?) (%built-in? named hash)) #f)
        (named named)
        (else (%if-reachable string-ci=? (and (%= same? string-ci=?) string-ci-hash) #f))))

(define (make-hash-table . options) (%new-table options 'make-hash-table))

(define (alist->hash-table entries . options)
  (check 'alist->hash-table (list? entries) "a list")
  (let ((table (%new-table options 'alist->hash-table)))
    (for-each (lambda (pair)
                (check 'alist->hash-table (pair? pair) "a pair")
                (let* ((key (%car pair)) (digest (%key-digest table key)))
                  (unless (%find-entry table key digest) (%add-entry! table key digest (%cdr pair)))))
              entries)
    table))

(define (hash-table-equivalence-function table)
  (%check-table table 'hash-table-equivalence-function)
  (%table-equivalence table))

(define (hash-table-hash-function table)
  (%check-table table 'hash-table-hash-function)
  (or (%table-named-hash table)
      (%table-hash table)
      (if (%by-identity? (%table-equivalence table)) hash-by-identity hash)))

;;; Single entries.

(define (%look-up table key who)
  (%check-table table who)
  (%find-entry table key (%key-digest table key)))

(define-failure (%no-such-key key who) (%signal 'range (list who ": the table has no key") (list key)))

(define hash-table-ref
  (case-lambda
    ((table key) (%entry-value (or (%look-up table key 'hash-table-ref) (%no-such-key key 'hash-table-ref))))
    ((table key missing)
     (let ((entry (%look-up table key 'hash-table-ref)))
       (if entry (%entry-value entry) (missing))))))

(define (hash-table-ref/default table key default)
  (let ((entry (%look-up table key 'hash-table-ref/default)))
    (if entry (%entry-value entry) default)))

(define (hash-table-exists? table key) (if (%look-up table key 'hash-table-exists?) #t #f))

(define (hash-table-set! table key value)
  (%check-table table 'hash-table-set!)
  (let* ((digest (%key-digest table key)) (entry (%find-entry table key digest)))
    (if entry (%set-entry-value! entry value) (%add-entry! table key digest value))))

(define (hash-table-delete! table key)
  (let ((entry (%look-up table key 'hash-table-delete!)))
    (when entry (%remove-entry! table entry))))

;; f can change the table, even under this key.
(define-inline (%update-entry! table key f missing who)
  (let* ((entry (%look-up table key who))
         (value (f (if entry (%entry-value entry) (missing)))))
    (if (and entry (%entry-digest entry)) (%set-entry-value! entry value) (hash-table-set! table key value))))

(define hash-table-update!
  (case-lambda
    ((table key f) (hash-table-update! table key f (lambda () (%no-such-key key 'hash-table-update!))))
    ((table key f missing) (%update-entry! table key f missing 'hash-table-update!))))

(define (hash-table-update!/default table key f default)
  (%update-entry! table key f (lambda () default) 'hash-table-update!/default))

;;; Whole tables.

(define (hash-table-size table)
  (%check-table table 'hash-table-size)
  (%table-size table))

(define (hash-table-fold table f initial)
  (%check-table table 'hash-table-fold)
  (%fold-entries table (lambda (entry result) (f (%entry-key entry) (%entry-value entry) result)) initial))

(define (hash-table-walk table f)
  (%check-table table 'hash-table-walk)
  (%fold-entries table (lambda (entry result) (f (%entry-key entry) (%entry-value entry)) result) (if #f #f)))

;; A list of what `part` makes of each entry, oldest first.
(define-inline (%list-entries table part who)
  (%check-table table who)
  (%fold-entries table (lambda (entry result) (%heap-cons (part entry) result)) '()))

(define (hash-table-keys table) (%list-entries table %entry-key 'hash-table-keys))
(define (hash-table-values table) (%list-entries table %entry-value 'hash-table-values))

(define (%table->alist table who)
  (%list-entries table (lambda (entry) (%heap-cons (%entry-key entry) (%entry-value entry))) who))

(define (hash-table->alist table) (%table->alist table 'hash-table->alist))

(define (hash-table-merge! table other)
  (%check-table table 'hash-table-merge!)
  (for-each (lambda (pair) (hash-table-set! table (%car pair) (%cdr pair))) (%table->alist other 'hash-table-merge!))
  table)

(define (hash-table-copy table . hints)
  (%check-table table 'hash-table-copy)
  (hash-table-merge! (%make-table (%table-equivalence table) (%table-hash table) (%table-named-hash table)) table))
