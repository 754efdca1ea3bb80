;; Memory is a vector of integers. A record is a tag, then some integers, then some pointers, and its
;; tag says how many of each. A pointer is the index of a tag, or `none`.

(define none -1)

(define-record-type reclaimer
  (make-reclaimer allocate note-change! collect! words-in-use)
  reclaimer?
  ;; Takes a size, and gives an address, or #f if there is no room.
  (allocate reclaimer-allocate)
  ;; Hears the old and the new value of each pointer that changes, in a register or a record.
  (note-change! reclaimer-note-change!)
  (collect! reclaimer-collect!)
  (words-in-use reclaimer-words-in-use))

(define memory #f)
(define registers #f)
;; For each tag, a pair: its counts of integers and of pointers.
(define shapes #f)
(define present-reclaimer #f)

(define (start! words register-count tag-shapes make-reclaimer)
  (set! memory (make-vector words 0))
  (set! registers (make-vector register-count none))
  (set! shapes tag-shapes)
  (set! present-reclaimer (make-reclaimer words)))

(define (tag-of record) (vector-ref memory record))
(define (field record n) (vector-ref memory (+ record 1 n)))
(define (register n) (vector-ref registers n))

(define (tag-size tag)
  (let ((shape (vector-ref shapes tag)))
    (+ 1 (car shape) (cdr shape))))

;; Calls `visit` on the address of each of the record's pointers.
(define (for-each-pointer visit record)
  (let ((end (+ record (tag-size (tag-of record)))))
    (do ((address (- end (cdr (vector-ref shapes (tag-of record)))) (+ address 1)))
        ((= address end))
      (visit address))))

(define (set-pointer! vector index new)
  (let ((old (vector-ref vector index)))
    (vector-set! vector index new)
    ((reclaimer-note-change! present-reclaimer) old new)))

(define (set-register! n record) (set-pointer! registers n record))
(define (link! record n target) (set-pointer! memory (+ record 1 n) target))

(define (collect!) ((reclaimer-collect! present-reclaimer)))
(define (words-in-use) ((reclaimer-words-in-use present-reclaimer)))

;; Its pointers start as `none`. Records may move here, so the caller must keep its own in registers.
(define (allocate tag . integers)
  (let* ((try (lambda () ((reclaimer-allocate present-reclaimer) (tag-size tag))))
         (record (or (try) (begin (collect!) (try)) (error "the machine's memory is full"))))
    (vector-copy! memory record (list->vector (cons tag integers)))
    (for-each-pointer (lambda (address) (vector-set! memory address none)) record)
    record))
