; Square root, for the Burroughs 220.
; The arithmetic is that of the BALGOL compiler's library. The coding is new.
;
; Put x in A, then STP SQRT and BUN SQRT. The result is in A.
; R and B are lost. The error routine must follow.

        LOCN 1000
SQRT:   NOP  0,5100       ; the address is the way back, and the 51 an exponent
        LDB  SQRT
        BZA  - 0          ; either zero is its own root
        STA  Y
        SRA  8
        MUL  HALVE        ; half the exponent, and in R whether it was odd
        BMA  MINUS
        STR  ODD
        SLA  8
        SUB  BIAS
        STA  POWER
        CAD  SQRT
        STA  Y,22         ; m, the mantissa as a number from 1 to 10
        CAD  S2           ; a quadratic first guess
        FMU  Y
        FAD  S1
        FMU  Y
        FAD  S0
        STA  Z
        CAD  Y
        FDV  Z            ; Newton's step; what the last multiply left in R extends m
        FAD  Z
        FMU  HALF
        STA  Z
        CAD  Y
        FDV  Z            ; and another, but for the halving
        FAD  Z
        ADD  POWER        ; put half the exponent back
        LDR  ODD
        BZR  EVEN
        FMU  HALF
        BUN  - 0
EVEN:   FMU  ROOT         ; x was m times an odd power of ten
        BUN  - 0
MINUS:  LDR  SQRTNAME
        BUN  UNDEFINED

S2:     CNST -0.016450338
S1:     CNST 0.41117101
S0:     CNST 0.62697923
HALF:   CNST 0.5
ROOT:   CNST 0.15811388   ; half of 1/sqrt(10)
HALVE:  CNST 5000000000
BIAS:   CNST 2500000000
SQRTNAME: CNST $SQRT$
POWER:  CNST 0

