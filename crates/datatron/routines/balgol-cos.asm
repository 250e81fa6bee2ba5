; Cosine of an angle in radians, as the BALGOL library computes it. The sine must precede it.
;
; Put the angle in A, then STP COS and BUN COS.

COS:    NOP  0            ; the address here is the way back
        FAD  EIGHTH       ; a quarter turn in two halves, each of which truncates
        FAD  EIGHTH
        LDB  COS
        STB  SIN,04
        LDR  COSNAME
        BUN  ANGLE

EIGHTH: CNST 0.78539816
COSNAME: CNST $COS$

