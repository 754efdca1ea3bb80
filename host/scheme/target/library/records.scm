;;; What `define-record-type` expands to (R7RS 5.5). A record holds its type, then its fields. A type
;;; is a record whose own type is #f, with its name and the list of its fields' names.

(define (%make-record-type name fields) (%heap (%record #f name fields)))

(define-inline (%record? x) (%type? x TYPES.record))
(define-inline (%record-type x) (%field x TAGS.other 4))
(define-inline (%record-ref x index) (%field x TAGS.other 8 index))

(define-inline (%record-of? x type) (%instance? x type))

(define-failure (%not-a-record x type who)
  (%signal 'type (list who ": expected a record of type " (%record-ref type 0) ", but got") (list x)))

(define-inline (%record-field x type index who)
  (if (%record-of? x type) (%record-ref x index) (%not-a-record x type who)))

(define-inline (%set-record-field! x type index value who)
  (if (%record-of? x type) (%set-field! x TAGS.other 8 value index) (%not-a-record x type who)))
