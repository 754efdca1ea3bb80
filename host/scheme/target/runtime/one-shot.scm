;;; Segments with one-shot continuations (Bruggeman, Waddell and Dybvig). A record's state is one of
;;; these four. Or it is an address, the limit of a segment that a one-shot continuation has to itself.

(define-syntax %state
  (syntax-rules (plain sealed spent once)
    ;; It may be returned to many times, but there may be one-shot records after it.
    ((_ plain) (%word 0))
    ;; So may all after it.
    ((_ sealed) (%word 4))
    ((_ spent) (%word 8))
    ;; One-shot, but the collector has taken its frames out of their segment.
    ((_ once) (%word 12))))

(define-inline (%owns-segment? state) (%> state (%state once)))

;; A free segment has the next in the word at its limit, and then its base.
(define-inline (%fresh-segment!)
  (let ((limit (%free-segments)))
    (cond ((%= limit 0) (%new-segment!))
          (else (%free-segments (%load limit 0))
                (%enter-segment! limit (%load limit 4))
                (%sp (%segment-base))))))

;; Only a whole one is sure to hold any frame.
(define-inline (%release-segment!)
  (when (%= (%- (%segment-base) (%base)) STACK.bytes)
    (%store! (%base) 0 (%free-segments))
    (%store! (%base) 4 (%segment-base))
    (%free-segments (%base))))

(define-handler (%one-shot-continuation) (capture counted)
  (unless (%= (%sp) (%segment-base))
    (%split! (%link) (%base))
    (%fresh-segment!))
  (%answer (%copy (%frames))))

;; A full capture promotes every one-shot continuation that it includes.
(define-handler (%continuation) (capture counted)
  (%split! (%link) (%state plain))
  (let promote ((record (%copy (%frames))))
    (unless (or (%= record 0) (%= (%record-state record) (%state sealed)) (%= (%record-state record) (%state spent)))
      (%record-state record (%state sealed))
      (promote (%record-next record))))
  (%answer (%copy (%frames))))

;;; The frame of an escape must outlast the one-shot continuations that are made in its extent, as those
;;; of a generator are. So the first capture there is a full one, and the extent keeps it to search from.

(define-inline (%capture-once)
  (%if-reachable %call-with-escape
                 (if (%unpromoted-extent %winds) (%promote-extents) (%one-shot-continuation))
                 (%one-shot-continuation)))

;; If the innermost extent has been promoted, so have all.
(define-inline (%unpromoted-extent winds)
  (let next ((winds winds))
    (cond ((null? winds) #f)
          ((not (%escape-entry? (%car winds))) (next (%cdr winds)))
          (else (and (%= (%escape-extra (%car winds)) IMMEDIATES.false) winds)))))

(define-inline (%promote-extents)
  (let ((frames (%continuation)))
    (do ((extent (%unpromoted-extent %winds) (%unpromoted-extent (%cdr extent)))) ((not extent) frames)
      (%escape-extra (%car extent) frames))))

(define-inline (%records-around extent)
  (let ((promoted (%escape-extra (%escape-entry extent))))
    (if (%= promoted IMMEDIATES.false) (%copy (%frames)) promoted)))

;;; Returning to a record.

(define-inline (%use-up! record)
  (%record-state record (%state spent))
  (%record-next record 0)
  (%record-start record (%record-end record)))

(define-inline (%reinstate! record)
  (let ((state (%record-state record)))
    (cond ((%owns-segment? state)
           (%release-segment!)
           (%enter-segment! state (%record-end record))
           (%sp (%record-start record))
           (%set-special! SPECIAL.ctr (%record-resume record))
           (%frames (%record-next record))
           (%use-up! record))
          ((%= state (%state spent))
           (%set-special! SPECIAL.lr VECTORS.bottom)
           (%spent-continuation))
          (else
           (%copy-back! record)
           (when (%= (%record-state record) (%state once)) (%use-up! record))))))

(define-inline (%inherited-state record)
  (if (%= (%record-state record) (%state sealed)) (%state sealed) (%state plain)))

(define-inline (%note-moved-record! record)
  (when (%owns-segment? (%record-state record)) (%record-state record (%state once))))
