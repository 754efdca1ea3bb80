;; Doubles in software: the area of the Mandelbrot set, on a coarse grid.

(define (escapes? cx cy)
  (let iterate ((x 0.0) (y 0.0) (turns 0))
    (let ((xx (* x x)) (yy (* y y)))
      (cond ((> (+ xx yy) 4.0) #t)
            ((= turns 20) #f)
            (else (iterate (+ (- xx yy) cx) (+ (* 2.0 x y) cy) (+ turns 1)))))))

(define (area step)
  (do ((y 0.0 (+ y step))
       (inside 0 (do ((x -2.0 (+ x step)) (inside inside (if (escapes? x y) inside (+ inside 1))))
                     ((> x 0.5) inside))))
      ((> y 1.1) (* 2 inside step step))))

(display (measured (area 0.1)))
(newline)
