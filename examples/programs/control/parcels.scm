;; A simulation of a parcel depot. Every van, scanner, clerk and loader is a thread, the conveyors
;; between them are bounded channels, and time is simulated. The threads are made of continuations.

(import (scheme base) (scheme write))
(cond-expand (flophouse (import (only (flophouse) measured))) (else (define measured values)))

;;; Queues

(define-record-type queue (make-queue front back size) queue?
  (front queue-front set-queue-front!)
  (back queue-back set-queue-back!)
  (size queue-size set-queue-size!))

(define (empty-queue) (make-queue '() '() 0))
(define (queue-empty? queue) (= (queue-size queue) 0))

(define (enqueue! queue item)
  (set-queue-back! queue (cons item (queue-back queue)))
  (set-queue-size! queue (+ (queue-size queue) 1)))

(define (dequeue! queue)
  (when (null? (queue-front queue))
    (set-queue-front! queue (reverse (queue-back queue)))
    (set-queue-back! queue '()))
  (let ((item (car (queue-front queue))))
    (set-queue-front! queue (cdr (queue-front queue)))
    (set-queue-size! queue (- (queue-size queue) 1))
    item))

;;; Threads. One that is not running is a thunk: ready, asleep, or waiting in some channel's queue.

(define now 0)
(define ready (empty-queue))
(define sleepers '())  ; pairs of a time and a thread, soonest first
(define switches 0)
(define finish #f)

(define (run-next)
  (set! switches (+ switches 1))
  (cond ((not (queue-empty? ready)) ((dequeue! ready)))
        ((pair? sleepers)
         (let ((soonest (car sleepers)))
           (set! sleepers (cdr sleepers))
           (set! now (car soonest))
           ((cdr soonest))))
        (else (finish #f))))

(define (start-thread! body)
  (enqueue! ready (lambda () (body) (run-next))))

;; Hands the present thread to `park!`, and runs another.
(define (suspend! park!)
  (call/cc (lambda (resume)
             (park! (lambda () (resume #f)))
             (run-next))))

(define (sleep! seconds)
  (let ((time (+ now seconds)))
    (suspend! (lambda (thread)
                (set! sleepers (let insert ((rest sleepers))
                                 (if (or (null? rest) (< time (caar rest)))
                                     (cons (cons time thread) rest)
                                     (cons (car rest) (insert (cdr rest))))))))))

(define (wait-in! queue) (suspend! (lambda (thread) (enqueue! queue thread))))
(define (wake-one! queue) (unless (queue-empty? queue) (enqueue! ready (dequeue! queue))))

;; Returns when no thread can go on.
(define (run-all!)
  (call/cc (lambda (return)
             (set! finish return)
             (run-next))))

;;; Channels

(define-record-type channel (new-channel capacity items senders receivers) channel?
  (capacity channel-capacity)
  (items channel-items)
  (senders channel-senders)
  (receivers channel-receivers))

(define (make-channel capacity) (new-channel capacity (empty-queue) (empty-queue) (empty-queue)))

(define (send! channel item)
  (do () ((< (queue-size (channel-items channel)) (channel-capacity channel)))
    (wait-in! (channel-senders channel)))
  (enqueue! (channel-items channel) item)
  (wake-one! (channel-receivers channel)))

(define (receive! channel)
  (do () ((not (queue-empty? (channel-items channel))))
    (wait-in! (channel-receivers channel)))
  (wake-one! (channel-senders channel))
  (dequeue! (channel-items channel)))

;;; The depot

(define seed 1)

(define (random limit)
  (set! seed (modulo (* seed 171) 30269))
  (modulo seed limit))

(define (pick choices) (vector-ref choices (random (vector-length choices))))

(define-record-type parcel (make-parcel arrival bay kilograms) parcel?
  (arrival parcel-arrival)
  (bay parcel-bay)
  (kilograms parcel-kilograms))

(define intake (make-channel 12))
(define unreadable (make-channel 4))
(define bays (vector (make-channel 6) (make-channel 6) (make-channel 6) (make-channel 6)))

(define loaded 0)
(define lorries 0)
(define relabelled 0)
(define total-wait 0)
(define longest-wait 0)

(define (van trips)
  (do ((trip 0 (+ trip 1))) ((= trip trips))
    (sleep! (+ 200 (random 400)))
    (let ((arrival now))
      (do ((left (+ 10 (random 20)) (- left 1))) ((= left 0))
        (let* ((bay (pick bays)) (kilograms (+ 1 (random 30))))
          (sleep! (+ 2 (quotient kilograms 10)))
          (send! intake (make-parcel arrival bay kilograms)))))))

(define (scanner)
  (let ((parcel (receive! intake)))
    (sleep! (+ 4 (random 5)))
    (send! (if (= (random 12) 0) unreadable (parcel-bay parcel)) parcel)
    (scanner)))

(define (clerk)
  (let ((parcel (receive! unreadable)))
    (sleep! (+ 20 (random 40)))
    (set! relabelled (+ relabelled 1))
    (send! (parcel-bay parcel) parcel)
    (clerk)))

;; A full lorry leaves, and the bay stands idle until the next has backed in.
(define (loader bay)
  (let fill ((kilograms 0))
    (if (>= kilograms 500)
        (begin (set! lorries (+ lorries 1))
               (sleep! 120)
               (fill 0))
        (let ((parcel (receive! bay)))
          (sleep! (+ 6 (quotient (parcel-kilograms parcel) 4)))
          (let ((wait (- now (parcel-arrival parcel))))
            (set! loaded (+ loaded 1))
            (set! total-wait (+ total-wait wait))
            (set! longest-wait (max longest-wait wait)))
          (fill (+ kilograms (parcel-kilograms parcel)))))))

(define (simulate vans trips scanners)
  (do ((i 0 (+ i 1))) ((= i vans)) (start-thread! (lambda () (van trips))))
  (do ((i 0 (+ i 1))) ((= i scanners)) (start-thread! scanner))
  (start-thread! clerk)
  (vector-for-each (lambda (bay) (start-thread! (lambda () (loader bay)))) bays)
  (run-all!)
  `((seconds ,now)
    (parcels ,loaded)
    (relabelled ,relabelled)
    (lorries ,lorries)
    (mean-wait ,(quotient total-wait loaded))
    (longest-wait ,longest-wait)
    (switches ,switches)))

(write (measured (simulate 6 12 3)))
(newline)
