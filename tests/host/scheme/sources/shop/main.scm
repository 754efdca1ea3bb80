(import (scheme base) (scheme write) (prefix (data stock) stock:))

(define tea (stock:item "thé" 3))
(stock:selling! tea 2)
(write (list (stock:name tea) (stock:count tea) (parameterize ((stock:unit 12)) (stock:count tea))))
(newline)
(flush-output-port)
(stock:selling! tea 2)
