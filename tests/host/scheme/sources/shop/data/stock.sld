(define-library (data stock)
  (export (rename make-item item) name count selling! unit)
  (import (scheme base))
  (cond-expand
    ((library (data absent)) (import (data absent)))
    (else (begin (define unit (make-parameter 1)))))
  (include "stock.scm"))
