; Knuth's square root, with the first guess that ODD gives and the error exit at MINUS.
;
; Put x in A and the return address in B, and CUB to SQRT.
; The result is in A. B, R, the 7000 loop and cells 4000 and 4001 are lost.

X:      DEFN 4000
Y:      DEFN 4001

        LOCN MINUS-5
SQRT:   CNZ  SIGN@7
ZERO:   CUB  - 0          ; CNZ has made either zero plus
SIGN:   STA  X
        OSD  ZERO@7       ; that word is negative, so a positive x overflows
        CCB  GUESS
        LOCN MINUS+1      ; a negative x falls through to the error exit, which lies here

GUESS:  BA   4            ; BA ignores its address, which so holds the count
        ADD  EXIT@7       ; build the way back, in the loop's copy only
        STA  EXIT@7
        LDB  GUESS@7
        CAD  X
        MUL  HALVE@7      ; halving all ten digits halves the exponent
        ADD  BIAS
        SLT  ODD-1        ; bring that digit to the front, make it odd, and take it back
        UA
        SLT  21-ODD
NEWTON: STA  Y            ; five times, y = (x/y + y)/2
        CAD  X
        CLR
        FDV  Y
        FAD  Y
        FMU  HALF@7
        DBB  NEWTON@7
EXIT:   CUB  0

HALF:   CNST 0.5
HALVE:  CNST 5000000000
BIAS:   CNST 2550000000
        FINI
