;; A spacecraft between the Earth and the Moon, on Arenstorf's periodic orbit of the restricted three-body problem.
;; The equations are integrated by Cash and Karp's Runge-Kutta method, which chooses its own step.
;;
;; The frame turns with the Moon, and the unit of length is the Moon's distance. A state is #(x y vx vy).

(import (scheme base) (scheme inexact) (scheme write))
(cond-expand (flophouse (import (only (flophouse) measured))) (else (define measured values)))

;;; Vectors

(define (v+ a b) (vector-map + a b))
(define (v- a b) (vector-map - a b))
(define (scale factor v) (vector-map (lambda (x) (* factor x)) v))

(define (largest-magnitude v)
  (do ((i 0 (+ i 1)) (largest 0.0 (max largest (abs (vector-ref v i)))))
      ((= i (vector-length v)) largest)))

;; The base, plus each vector times its weight and the step.
(define (combine base step weights vectors)
  (cond ((null? weights) base)
        ((zero? (car weights)) (combine base step (cdr weights) (cdr vectors)))
        (else (combine (v+ base (scale (* step (car weights)) (car vectors))) step (cdr weights) (cdr vectors)))))

;;; The integrator

(define (weights . fractions) (map inexact fractions))

(define stages
  (list (weights 1/5)
        (weights 3/40 9/40)
        (weights 3/10 -9/10 6/5)
        (weights -11/54 5/2 -70/27 35/27)
        (weights 1631/55296 175/512 575/13824 44275/110592 253/4096)))

(define fifth-order (weights 37/378 0 250/621 125/594 0 512/1771))
(define fourth-order (weights 2825/27648 0 18575/48384 13525/55296 277/14336 1/4))

;; Returns the next state, and an estimate of its error.
(define (try-step rate state step)
  (let loop ((stages stages) (slopes (list (rate state))))
    (if (pair? stages)
        (loop (cdr stages) (append slopes (list (rate (combine state step (car stages) slopes)))))
        (let ((better (combine state step fifth-order slopes)))
          (values better (largest-magnitude (v- better (combine state step fourth-order slopes))))))))

(define (adjust step estimate tolerance)
  (* step (max 0.2 (min 4.0 (* 0.85 (sqrt (sqrt (/ tolerance (+ estimate 1e-30)))))))))

;; Calls `observe` on each state that it accepts. Returns the last, and the counts of steps taken and rejected.
(define (integrate rate state duration tolerance observe)
  (let loop ((state state) (remaining duration) (step 0.001) (taken 0) (rejected 0))
    (if (<= remaining 0.0)
        (values state taken rejected)
        (let*-values (((step) (min step remaining))
                      ((next estimate) (try-step rate state step))
                      ((next-step) (adjust step estimate tolerance)))
          (cond ((> estimate tolerance) (loop state remaining next-step taken (+ rejected 1)))
                (else (observe next)
                      (loop next (- remaining step) next-step (+ taken 1) rejected)))))))

;;; The physics

(define moon-mass 0.012277471)
(define earth-mass (- 1.0 moon-mass))
(define earth-x (- moon-mass))
(define moon-x earth-mass)

(define (state-x state) (vector-ref state 0))
(define (state-y state) (vector-ref state 1))
(define (state-vx state) (vector-ref state 2))
(define (state-vy state) (vector-ref state 3))

(define (distance-from body-x state)
  (sqrt (+ (square (- (state-x state) body-x)) (square (state-y state)))))

(define (cube x) (* x x x))

;; Gravity from both bodies, with the centrifugal and Coriolis forces.
(define (motion state)
  (let ((x (state-x state))
        (y (state-y state))
        (earth-pull (/ earth-mass (cube (distance-from earth-x state))))
        (moon-pull (/ moon-mass (cube (distance-from moon-x state)))))
    (vector (state-vx state)
            (state-vy state)
            (- (+ x (* 2.0 (state-vy state))) (* earth-pull (- x earth-x)) (* moon-pull (- x moon-x)))
            (- y (* 2.0 (state-vx state)) (* earth-pull y) (* moon-pull y)))))

;; The true motion conserves this, so its drift shows the integrator's error.
(define (jacobi-constant state)
  (- (+ (square (state-x state))
        (square (state-y state))
        (/ (* 2.0 earth-mass) (distance-from earth-x state))
        (/ (* 2.0 moon-mass) (distance-from moon-x state)))
     (square (state-vx state))
     (square (state-vy state))))

;;; The flight

(define launch (vector 0.994 0.0 0.0 -2.00158510637908))
(define period 17.0652165601580)

(define (kilometres distance) (exact (round (* distance 384400.0))))

;; Half a period ends on the far side of the Earth, where the orbit crosses the axis.
(define (fly tolerance)
  (let ((constant (jacobi-constant launch)) (nearest 1.0) (farthest 0.0) (drift 0.0))
    (define (observe state)
      (let ((distance (distance-from earth-x state)))
        (set! nearest (min nearest distance))
        (set! farthest (max farthest distance))
        (set! drift (max drift (abs (- (jacobi-constant state) constant))))))
    (let-values (((arrival taken rejected) (integrate motion launch (/ period 2.0) tolerance observe)))
      `((steps ,taken)
        (rejected ,rejected)
        (nearest-km ,(kilometres nearest))
        (farthest-km ,(kilometres farthest))
        (off-axis-km ,(kilometres (state-y arrival)))
        (drift-per-billion ,(exact (round (* drift 1e9))))))))

(write (measured (fly 2e-5)))
(newline)
