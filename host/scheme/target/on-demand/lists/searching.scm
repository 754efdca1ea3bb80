;;; SRFI 1: searching, filtering and deleting. Elements are tested from left to right.

(define-inline (%find-tail wanted? items who)
  (let search ((rest items))
    (cond ((%end? rest items who) #f)
          ((wanted? (%car rest)) rest)
          (else (search (%cdr rest))))))

(define (find-tail wanted? items) (%find-tail wanted? items 'find-tail))

(define (find wanted? items)
  (let ((tail (%find-tail wanted? items 'find)))
    (and tail (%car tail))))

;; In these two, the call on the last elements is a tail call.
(define-traversal (any f) (items end? call next)
  (and (not (end? items))
       (let search ((rest items))
         (let ((after (next rest)))
           (if (end? after) (call %car rest) (or (call %car rest) (search after)))))))

(define-traversal (every f) (items end? call next)
  (or (end? items)
      (let search ((rest items))
        (let ((after (next rest)))
          (if (end? after) (call %car rest) (and (call %car rest) (search after)))))))

(define-traversal (list-index f) (items end? call next)
  (let search ((rest items) (i 0))
    (cond ((end? rest) #f)
          ((call %car rest) i)
          (else (search (next rest) (%fx+ i 1))))))

;;; Prefixes.

(define-inline (%span wanted? items who)
  (let search ((rest items) (n 0))
    (if (and (not (%end? rest items who)) (wanted? (%car rest)))
        (search (%cdr rest) (%fx+ n 1))
        (values (%take items n who) rest))))

(define-alike (span span!) (who wanted? items) (%span wanted? items who))
(define-alike (break break!) (who stop? items) (%span (lambda (x) (not (stop? x))) items who))

(define-alike (take-while take-while!) (who wanted? items)
  (let-values (((front back) (%span wanted? items who))) front))

(define (drop-while unwanted? items)
  (or (%find-tail (lambda (x) (not (unwanted? x))) items 'drop-while) '()))

;;; Filters.

(define-inline (%filter keep? items who)
  (let visit ((rest items))
    (if (%end? rest items who)
        '()
        (let ((x (%car rest)))
          (if (keep? x) (%heap-cons x (visit (%cdr rest))) (visit (%cdr rest)))))))

(define (%filter! keep? items who)
  (let ((first (%find-tail keep? items who)))
    (let visit ((kept first))
      (when kept
        (let ((next (%find-tail keep? (%cdr kept) who)))
          (%set-cdr! kept (or next '()))
          (visit next))))
    (or first '())))

(define (filter keep? items) (%filter keep? items 'filter))
(define (filter! keep? items) (%filter! keep? items 'filter!))
(define (remove drop? items) (%filter (lambda (x) (not (drop? x))) items 'remove))
(define (remove! drop? items) (%filter! (lambda (x) (not (drop? x))) items 'remove!))

(define (%partition wanted? items who)
  (let visit ((rest items) (in '()) (out '()))
    (if (%end? rest items who)
        (values (reverse in) (reverse out))
        (let ((x (%car rest)))
          (if (wanted? x)
              (visit (%cdr rest) (%heap-cons x in) out)
              (visit (%cdr rest) in (%heap-cons x out)))))))

(define-alike (partition partition!) (who wanted? items) (%partition wanted? items who))

;;; Deletion and association lists.

;; Defines a procedure whose last argument is an equivalence, by default `equal?`.
(define-syntax define-comparing
  (syntax-rules ()
    ((_ (name parameter ...) same? body)
     (define name
       (case-lambda
         ((parameter ...) (name parameter ... equal?))
         ((parameter ... same?) body))))))

(define-comparing (delete x items) same? (%filter (lambda (y) (not (same? x y))) items 'delete))
(define-comparing (delete! x items) same? (%filter! (lambda (y) (not (same? x y))) items 'delete!))

(define-comparing (delete-duplicates items) same? (%distinct same? items 'delete-duplicates))
(define-comparing (delete-duplicates! items) same? (%distinct same? items 'delete-duplicates!))

(define (%distinct same? items who) (reverse (%adjoin same? '() items who)))

;; Puts in front of the set each of the items that is new to it.
(define (%adjoin same? set items who)
  (let visit ((rest items) (set set))
    (if (%end? rest items who)
        set
        (let ((x (%car rest)))
          (visit (%cdr rest) (if (%find-tail (lambda (old) (same? old x)) set who) set (%heap-cons x set)))))))

(define-inline (%key-of entry who) (if (pair? entry) (%car entry) (%not-a-pair entry who)))

(define-inline (alist-cons key value entries) (cons (cons key value) entries))

(define (alist-copy entries)
  (check 'alist-copy (list? entries) "a list")
  (map (lambda (entry) (%heap-cons (%key-of entry 'alist-copy) (%cdr entry))) entries))

(define-comparing (alist-delete key entries) same?
  (%filter (lambda (entry) (not (same? key (%key-of entry 'alist-delete)))) entries 'alist-delete))

(define-comparing (alist-delete! key entries) same?
  (%filter! (lambda (entry) (not (same? key (%key-of entry 'alist-delete!)))) entries 'alist-delete!))
