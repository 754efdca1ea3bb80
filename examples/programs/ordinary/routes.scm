;; A courier's day in a town of one-way streets. Each leg is planned by Dijkstra's algorithm with a binary heap, and
;; the traffic changes between legs.

(import (scheme base) (scheme write))
(cond-expand (flophouse (import (only (flophouse) measured))) (else (define measured values)))

(define seed 1)

(define (random limit)
  (set! seed (modulo (* seed 171) 30269))
  (modulo seed limit))

(define (pick choices) (vector-ref choices (random (vector-length choices))))

;;; The map

(define-record-type junction (make-junction streets time previous slot) junction?
  (streets junction-streets set-junction-streets!)
  (time junction-time set-junction-time!)              ; the best time from the start so far, or #f
  (previous junction-previous set-junction-previous!)  ; the street by which that time is reached
  (slot junction-slot set-junction-slot!))             ; its place in the queue, or #f

(define-record-type street (make-street from to seconds) street?
  (from street-from)
  (to street-to)
  (seconds street-seconds set-street-seconds!))

(define (connect! from to seconds)
  (set-junction-streets! from (cons (make-street from to seconds) (junction-streets from))))

;; A grid in which every fourth road, and the ring road, is fast and runs both ways. The others alternate.
(define (make-town size)
  (let ((town (make-vector (* size size))))
    (define (at row column) (vector-ref town (+ (* row size) column)))
    (define (road! number a b)
      (cond ((or (= (remainder number 4) 0) (= number (- size 1)))
             (connect! a b (+ 15 (random 15)))
             (connect! b a (+ 15 (random 15))))
            ((odd? number) (connect! a b (+ 25 (random 40))))
            (else (connect! b a (+ 25 (random 40))))))
    (do ((i 0 (+ i 1))) ((= i (vector-length town)))
      (vector-set! town i (make-junction '() #f #f #f)))
    (do ((road 0 (+ road 1))) ((= road size) town)
      (do ((block 1 (+ block 1))) ((= block size))
        (road! road (at road (- block 1)) (at road block))
        (road! road (at (- block 1) road) (at block road))))))

;;; A priority queue of junctions, earliest first

(define-record-type queue (make-queue slots size) queue?
  (slots queue-slots)
  (size queue-size set-queue-size!))

(define (queue-ref queue slot) (vector-ref (queue-slots queue) slot))

(define (place! queue slot junction)
  (vector-set! (queue-slots queue) slot junction)
  (set-junction-slot! junction slot))

(define (earlier? a b) (< (junction-time a) (junction-time b)))

(define (sift-up! queue slot junction)
  (let ((parent (quotient (- slot 1) 2)))
    (if (and (> slot 0) (earlier? junction (queue-ref queue parent)))
        (begin (place! queue slot (queue-ref queue parent))
               (sift-up! queue parent junction))
        (place! queue slot junction))))

(define (sift-down! queue slot junction)
  (let* ((left (+ (* 2 slot) 1))
         (right (+ left 1))
         (child (if (and (< right (queue-size queue)) (earlier? (queue-ref queue right) (queue-ref queue left)))
                    right
                    left)))
    (if (and (< child (queue-size queue)) (earlier? (queue-ref queue child) junction))
        (begin (place! queue slot (queue-ref queue child))
               (sift-down! queue child junction))
        (place! queue slot junction))))

;; Adds a junction, or moves it forward if it is waiting already.
(define (enqueue! queue junction)
  (unless (junction-slot junction)
    (set-junction-slot! junction (queue-size queue))
    (set-queue-size! queue (+ (queue-size queue) 1)))
  (sift-up! queue (junction-slot junction) junction))

(define (dequeue! queue)
  (let ((first (queue-ref queue 0)) (size (- (queue-size queue) 1)))
    (set-queue-size! queue size)
    (when (> size 0) (sift-down! queue 0 (queue-ref queue size)))
    (set-junction-slot! first #f)
    first))

;;; Planning

(define junctions-settled 0)

(define (relax! queue street)
  (let ((to (street-to street))
        (time (+ (junction-time (street-from street)) (street-seconds street))))
    (when (or (not (junction-time to)) (< time (junction-time to)))
      (set-junction-time! to time)
      (set-junction-previous! to street)
      (enqueue! queue to))))

(define (streets-to junction)
  (do ((street (junction-previous junction) (junction-previous (street-from street)))
       (route '() (cons street route)))
      ((not street) route)))

;; The streets of the quickest way from start to goal.
(define (quickest-route town start goal)
  (vector-for-each (lambda (junction)
                     (set-junction-time! junction #f)
                     (set-junction-previous! junction #f)
                     (set-junction-slot! junction #f))
                   town)
  (let ((queue (make-queue (make-vector (vector-length town) #f) 0)))
    (set-junction-time! start 0)
    (enqueue! queue start)
    (let search ()
      (when (= (queue-size queue) 0) (error "there is no route"))
      (let ((nearest (dequeue! queue)))
        (set! junctions-settled (+ junctions-settled 1))
        (if (eq? nearest goal)
            (streets-to goal)
            (begin (for-each (lambda (street) (relax! queue street)) (junction-streets nearest))
                   (search)))))))

;; A few junctions become slower to leave, or quicker.
(define (change-traffic! town)
  (do ((i 0 (+ i 1))) ((= i 5))
    (let ((change (- (random 21) 8)))
      (for-each (lambda (street) (set-street-seconds! street (max 10 (+ (street-seconds street) change))))
                (junction-streets (pick town))))))

(define (drive town deliveries)
  (let ((here (vector-ref town 0)) (seconds 0) (streets 0) (longest 0))
    (do ((leg 0 (+ leg 1))) ((= leg deliveries))
      (let* ((goal (pick town)) (route (quickest-route town here goal)))
        (for-each (lambda (street) (set! seconds (+ seconds (street-seconds street)))) route)
        (set! streets (+ streets (length route)))
        (set! longest (max longest (length route)))
        (set! here goal)
        (change-traffic! town)))
    `((seconds ,seconds) (streets ,streets) (longest ,longest) (settled ,junctions-settled))))

(define town (make-town 9))

(write (measured (drive town 60)))
(newline)
