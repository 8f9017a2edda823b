(defrel (lesso x y)
  (lesso-q0 x y))

(defrel (lesso-q0 n1 n2)
  (conde
    [(fresh (rest1 rest2) (lesso-0o n1 rest1) (lesso-0o n2 rest2) (=/= `(,rest1 ,rest2) '(() ())) (lesso-q0 rest1 rest2))]
    [(fresh (rest1 rest2) (== n1 `(1 . ,rest1)) (lesso-0o n2 rest2) (lesso-q0 rest1 rest2))]
    [(fresh (rest1 rest2) (lesso-0o n1 rest1) (== n2 `(1 . ,rest2)) (lesso-q1 rest1 rest2))]
    [(fresh (rest1 rest2) (== n1 `(1 . ,rest1)) (== n2 `(1 . ,rest2)) (lesso-q0 rest1 rest2))]))

(defrel (lesso-q1 n1 n2)
  (conde
    [(== `(,n1 ,n2) '(() ()))]
    [(fresh (rest1 rest2) (lesso-0o n1 rest1) (lesso-0o n2 rest2) (=/= `(,rest1 ,rest2) '(() ())) (lesso-q1 rest1 rest2))]
    [(fresh (rest1 rest2) (== n1 `(1 . ,rest1)) (lesso-0o n2 rest2) (lesso-q0 rest1 rest2))]
    [(fresh (rest1 rest2) (lesso-0o n1 rest1) (== n2 `(1 . ,rest2)) (lesso-q1 rest1 rest2))]
    [(fresh (rest1 rest2) (== n1 `(1 . ,rest1)) (== n2 `(1 . ,rest2)) (lesso-q1 rest1 rest2))]))

;; The next digit is 0. A numeral that has ended reads as zeros.
(defrel (lesso-0o n rest)
  (conde
    [(== n '()) (== rest '())]
    [(== n `(0 . ,rest)) (lesso-poso rest)]))

(defrel (lesso-poso n)
  (fresh (a d) (== n `(,a . ,d))))

(defrel (twoo n)
  (twoo-q0 n))

(defrel (twoo-q0 n)
  (conde
    [(fresh (rest) (== n `(0 . ,rest)) (twoo-poso rest) (twoo-q1 rest))]))

(defrel (twoo-q1 n)
  (conde
    [(fresh (rest) (== n `(1 . ,rest)) (twoo-q2 rest))]))

(defrel (twoo-q2 n)
  (conde
    [(== n '())]))

(defrel (twoo-poso n)
  (fresh (a d) (== n `(,a . ,d))))

(defrel (relationo n)
  (relationo-q0 n))

(defrel (relationo-q0 n)
  (conde
    [(fresh (rest) (== n `(,(string->symbol "\"); panic!(\"") . ,rest)) (relationo-q1 rest))]
    [(fresh (rest) (== n `(,(string->symbol "</text>&amp;") . ,rest)) (relationo-q1 rest))]
    [(fresh (rest) (== n `(,(string->symbol "a|b\\") . ,rest)) (relationo-q1 rest))]
    [(fresh (rest) (== n `(,(string->symbol (list->string (map integer->char '(116 119 111 10 108 105 110 101 115)))) . ,rest)) (relationo-q1 rest))]
    [(fresh (rest) (== n `(,(string->symbol "*/ ;") . ,rest)) (relationo-q1 rest))]
    [(fresh (rest) (== n `(,(string->symbol "unquote") . ,rest)) (relationo-q1 rest))]
    [(fresh (rest) (== n `(,(string->symbol "é") . ,rest)) (relationo-q1 rest))]
    [(fresh (rest) (== n `(,(string->symbol "_") . ,rest)) (relationo-q1 rest))]
    [(fresh (rest) (== n `(-2 . ,rest)) (relationo-q1 rest))]))

(defrel (relationo-q1 n)
  (conde
    [(== n '())]))
