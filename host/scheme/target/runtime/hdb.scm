;;; The strategy of Hieb, Dybvig and Bruggeman. Every record may be returned to any number of times.

(define-handler (%continuation) (capture counted)
  (%split! (%link) (%word 0))
  (%answer (%copy (%frames))))

(define-inline (%fresh-segment!) (%new-segment!))
(define-inline (%reinstate! record) (%copy-back! record))
(define-inline (%inherited-state record) (%word 0))
(define-inline (%note-moved-record! record) #f)
(define-inline (%records-around extent) (%copy (%frames)))
