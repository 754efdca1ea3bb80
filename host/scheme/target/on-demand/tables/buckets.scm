;;; SRFI 69: how a table holds its entries.
;;;
;;; Each entry is in the chain of its bucket, and in a list of all entries from the newest to the oldest.
;;; Walks follow the list, so their order owes nothing to addresses, and is the same on every machine.
;;; A key that is hashed by address is evicted first, so only a collection can move it. A table that has
;;; such a key is linked afresh at its first use after a collection, which has just copied all of it anyway.
;;; A minor collection moves only young keys, so the table notes their entries, and links only those afresh.

(define-syntax define-field
  (syntax-rules ()
    ((_ tag offset get set ...)
     (begin (define-inline (get object) (%field object tag offset))
            (define-inline (set object x) (%set-field! object tag offset x)) ...))))

(define-field TAGS.other 8 %table-equivalence)
;; The hash function to call, or #f if digests will do.
(define-field TAGS.other 12 %table-hash)
;; The hash function that the program named, if any.
(define-field TAGS.other 16 %table-named-hash)
(define-field TAGS.other 20 %table-buckets %set-table-buckets!)
(define-field TAGS.other 24 %table-newest %set-table-newest!)
(define-field TAGS.other 28 %table-size %set-table-size!)
;; How many more entries can be made before the buckets are resized.
(define-field TAGS.other 32 %table-room %set-table-room!)
;; The number of collections before the entries were linked, or #f while no address in them can change.
(define-field TAGS.other 36 %table-epoch %set-table-epoch!)
;; Only where there is a nursery: the latest note, or #f.
(define-field TAGS.other 40 %table-notes %set-table-notes!)

(define-field TAGS.vector 4 %entry-key %set-entry-key!)
(define-field TAGS.vector 8 %entry-value %set-entry-value!)
;; #t stands for the key's own address, and #f marks an entry that is deleted.
(define-field TAGS.vector 12 %entry-digest %set-entry-digest!)
(define-field TAGS.vector 16 %entry-next %set-entry-next!)
(define-field TAGS.vector 20 %entry-older %set-entry-older!)

;; A note says into which bucket an entry with a young key was linked.
(define-field TAGS.vector 4 %note-entry)
(define-field TAGS.vector 8 %note-bucket %set-note-bucket!)
(define-field TAGS.vector 12 %note-older %set-note-older!)

;; The type names no fields, so a table prints without them.
(define %table-type (%make-record-type 'hash-table '()))

(define (%make-table same? hash named-hash)
  (define-syntax table
    (syntax-rules ()
      ((_ notes ...)
       (%heap (%record %table-type same? hash named-hash (%make-vector 8 #f 'make-hash-table) #f 0 8 #f notes ...)))))
  (cond-expand (generational-collector (table #f)) (else (table))))

(define-inline (%by-identity? same?) (or (%= same? eq?) (%= same? eqv?)))

(define-inline (%key-digest table key)
  (let ((same? (%table-equivalence table)))
    (cond ((%table-hash table) (%called-hash (%table-hash table) key))
          ((if (%by-identity? same?) (not (%boxed-number? key)) (and (%= same? equal?) (not (%has-contents? key)))) #t)
          (else (%digest key)))))

;; The bound is a prime that leaves the usual sums of products room in a fixnum.
(define (%called-hash hash key)
  (let ((result (hash key 4194301)))
    (cond ((%fixnum? result) result)
          ((exact-integer? result) (%digest result))
          (else (%signal 'type '("a hash function must give an exact integer, but gave") (list result))))))

;; Calls nothing, so nothing moves. The number of buckets is a power of two.
(define-inline (%bucket-of buckets key digest)
  (let ((word (if (%eq? digest #t)
                  (%copy key)
                  (let sum ((rest digest) (word (%copy 0)))
                    (if (pair? rest) (sum (%cdr rest) (%scramble (%+ word (%car rest)))) (%+ word rest))))))
    (%as-fixnum (%and (%u>> (%scramble word) (%+ (%leading-zeros (%vector-length buckets)) 1)) (%- 0 WORD-BYTES)))))

(define-inline (%entry-bucket buckets entry) (%bucket-of buckets (%entry-key entry) (%entry-digest entry)))

(define-inline (%link-entry! buckets entry)
  (let ((i (%entry-bucket buckets entry)))
    (%set-entry-next! entry (%vector-ref buckets i))
    (%vector-set! buckets i entry)))

;; Takes an entry out of a chain, if it is there.
(define-inline (%unlink-entry! buckets i entry)
  (let unlink ((this (%vector-ref buckets i)) (previous #f))
    (cond ((not this))
          ((not (%eq? this entry)) (unlink (%entry-next this) this))
          (previous (%set-entry-next! previous (%entry-next entry)))
          (else (%vector-set! buckets i (%entry-next entry))))))

(define-inline (%notes-of table) (cond-expand (generational-collector (%table-notes table)) (else #f)))

(define-inline (%for-each-note table visit)
  (let next ((note (%notes-of table)))
    (when note
      (visit note (%note-entry note))
      (next (%note-older note)))))

;; A table's notes are all of one age, and leave the nursery when their keys do.
(define-inline (%noted-keys-moved? table)
  (let ((note (%notes-of table))) (and note (not (%young? note)))))

;; It allocates nothing.
(define (%relink-noted! table)
  (let ((buckets (%table-buckets table)))
    (%for-each-note table
                    (lambda (note entry)
                      (%unlink-entry! buckets (%note-bucket note) entry)
                      (when (%entry-digest entry) (%link-entry! buckets entry))))
    (%set-table-notes! table #f)))

;; For an entry that is about to be linked. A digest is no older than its parts.
(define-inline (%note-if-young! table entry)
  (when (%young? (if (%eq? (%entry-digest entry) #t) (%entry-key entry) (%entry-digest entry)))
    (let ((note (%heap (vector entry 0 #f))))
      (when (%noted-keys-moved? table) (%cold (%relink-noted! table)))
      (%set-note-bucket! note (%entry-bucket (%table-buckets table) entry))
      (%set-note-older! note (%table-notes table))
      (%set-table-notes! table note))))

;; Links the entries into these buckets, and takes the deleted ones off the list. It allocates nothing.
(define (%relink! table buckets)
  (when (%table-epoch table) (%set-table-epoch! table (%collections)))
  (%set-table-buckets! table buckets)
  (%for-each-note table (lambda (note entry) (%set-note-bucket! note (%entry-bucket buckets entry))))
  (do ((i 0 (%fx+ i 1))) ((%fx= i (%vector-length buckets)))
    (%vector-set! buckets i #f))
  (let link ((entry (%table-newest table)) (newer #f))
    (when entry
      (let ((older (%entry-older entry)))
        (cond ((%entry-digest entry) (%link-entry! buckets entry) (link older entry))
              (newer (%set-entry-older! newer older) (link older newer))
              (else (%set-table-newest! table older) (link older #f)))))))

;; The first entry in the key's bucket. The epoch is read last, so the addresses were those of the links.
(define-inline (%chain-of table key digest)
  (let retry ()
    (let* ((buckets (%table-buckets table))
           (first (%vector-ref buckets (%bucket-of buckets key digest)))
           (epoch (%table-epoch table)))
      (cond ((and epoch (not (%= epoch (%collections)))) (%cold (%relink! table buckets)) (retry))
            ((%noted-keys-moved? table) (%cold (%relink-noted! table)) (retry))
            (else first)))))

;; The key's entry, or #f.
(define (%find-entry table key digest)
  (if (%eq? digest #t)
      (let ((key (%evict key)))
        (let search ((entry (%chain-of table key #t)))
          (and entry (if (%= (%entry-key entry) key) entry (search (%entry-next entry))))))
      (let search ((entry (%chain-of table key digest)))
        (and entry
             (if (and (if (pair? digest) (pair? (%entry-digest entry)) (%= (%entry-digest entry) digest))
                      (%same-key? table key (%entry-key entry)))
                 entry
                 (search (%entry-next entry)))))))

;; Whether two numbers are `eq?` would depend on where they lie.
(define-inline (%same-key? table a b)
  (let ((same? (%table-equivalence table)))
    (if (%= same? eq?) (eqv? a b) (same? a b))))

;; The key must not be in the table.
(define (%add-entry! table key digest value)
  (when (%fx= (%table-room table) 0) (%cold (%resize! table)))
  (let* ((key (if (%eq? digest #t) (%evict key) key))
         (entry (%heap (vector key value digest #f (%table-newest table)))))
    (cond-expand (generational-collector (%note-if-young! table entry)) (else #f))
    (when (and (not (%table-epoch table))
               (if (%eq? digest #t) (and (%pointer? key) (%>= key MEMORY-MAP.heap)) (pair? digest)))
      (%set-table-epoch! table (%collections)))
    (%link-entry! (%table-buckets table) entry)
    (%set-table-newest! table entry)
    (%set-table-size! table (%fx+ (%table-size table) 1))
    (%set-table-room! table (%fx- (%table-room table) 1))))

;; Leaves at least a third of the buckets to spare, unless a vector cannot be that long.
(define (%resize! table)
  (let* ((size (%table-size table))
         (wanted (%as-fixnum (%+ (%fx+ size 4) (%and (%u>> size 1) (%- 0 WORD-BYTES))))))
    (let double ((count 8))
      (cond ((and (%fx< count wanted) (%fx< count #x200000)) (double (%fx+ count count)))
            (else (%relink! table (%make-vector count #f 'hash-table-set!))
                  (%set-table-room! table (%fx- (if (%fx< count wanted) wanted count) size)))))))

;; The entry stays on the list, where a walk may be passing, and becomes its own key, which nothing matches.
;; After a collection it may not be in the chain that is searched, but then that will be linked afresh.
(define (%remove-entry! table entry)
  (let ((buckets (%table-buckets table)))
    (%unlink-entry! buckets (%entry-bucket buckets entry) entry))
  (%set-entry-key! entry entry)
  (%set-entry-value! entry #f)
  (%set-entry-digest! entry #f)
  (%set-table-size! table (%fx- (%table-size table) 1)))

;; Folds over the entries that there are at the start, newest first, but for those that are deleted meanwhile.
(define-inline (%fold-entries table combine initial)
  (let visit ((entry (%table-newest table)) (result initial))
    (cond ((not entry) result)
          ((%entry-digest entry)
           (let ((result (combine entry result))) (visit (%entry-older entry) result)))
          (else (visit (%entry-older entry) result)))))
