; Knuth's sine and cosine, in the unit that QUARTER and SCALE give.
;
; Put the angle in A and the return address in B, and CUB to SIN or COS.
; The result is in A. B, R, the 7000 loop and cells 4000 and 4001 are lost.

TURNS:  DEFN 4000
SQUARE: DEFN 4001

        LOCN QUARTER-9
COS:    FAD  QUARTER@7
SIN:    FMU  SCALE@7      ; minus the angle in turns
        STA  TURNS
        FAD  CHOP@7       ; lining up with this zero drops the fraction
        FSU  TURNS        ; f, the fraction of a turn, with the angle's sign
        STA  TURNS
        FMU  TURNS
        STA  SQUARE
        CUB  SERIES
        LOCN SCALE+1      ; the constants lie here, to come into the loop with the code
CHOP:   CNST 5800000000

SERIES: BA   8            ; BA ignores its address, which so holds the count
        ADD  EXIT@7       ; build the way back, in the loop's copy only
        STC  EXIT@7       ; the sum starts at zero
        LDB  SERIES@7
TERM:   FMU  SQUARE       ; Horner's rule, from the highest power down
        FAD  - C1@7
        DBB  TERM@7
        FMU  TURNS
EXIT:   CUB  0

C1:     CNST 6.2831849    ; sin(2 pi f) on -1 < f < 1, in odd powers of f
        CNST -41.341677
        CNST 81.604783
        CNST -76.701934
        CNST 42.040797
        CNST -15.046596
        CNST 3.7414651
        CNST -0.64069755
        CNST 0.060675276
        FINI
