; Sine of an angle in radians, for the Burroughs 220.
; The arithmetic is that of the BALGOL compiler's library. The coding is new.
;
; Put the angle in A, then STP SIN and BUN SIN. The result is in A.
; R, B and the comparison are lost. The error routine must follow.

        LOCN 1000
SIN:    NOP  0            ; the address here is the way back
        LDR  SINNAME
ANGLE:  STR  NAME
        FMU  INVPI        ; half turns, to 18 digits in A and R
        STA  Y
        CLL  WHOLE
        SRA  8
        STA  Z
        LDB  Z            ; the exponent
        DBB  TOOBIG,58    ; ten million half turns or more
        IBB  DOUBLE,7     ; less than one; otherwise B + 1 digits are whole
        CAD  Y
        SLT  - 3          ; rotate the exponent and the whole half turns into R
        STR  WHOLE
        SRA  2
        STA  Y
        IFL  Y,22,50      ; the next eight digits are the fraction
DOUBLE: CAD  Y
        FAD  Y            ; quarter turns
        CFA  TWO,22
        BCL  SERIES       ; less than one
        LSA  0
        FSU  TWO          ; fold the second quarter back on the first
SERIES: STA  Y,00         ; Y keeps the angle's sign
        CAD  Y
        FMU  Y
        STA  Z
        FMU  C9           ; sin(pi y/2) = y + y (C1 + C3 z + ... + C9 z^4)
        FAD  C7
        FMU  Z
        FAD  C5
        FMU  Z
        FAD  C3
        FMU  Z
        FAD  C1
        FMU  Y
        FAD  Y
        STA  Y
        CAD  C3           ; its last digit is 1,
        EXT  WHOLE        ; and stays so if the half turns are odd,
        SLA  4
        STA  FETCH,61     ; which turns this CAD into CSU
FETCH:  CAD  Y
        LDB  SIN
        BUN  - 0
TOOBIG: LDB  SIN
        BUN  ILLDEFINED

INVPI:  CNST 0.31830989
TWO:    CNST 2.0
C9:     CNST 0.00015148419
C7:     CNST -0.0046737656
C5:     CNST 0.079689679
C3:     CNST -0.64596371
C1:     CNST 0.57079632
SINNAME: CNST $SIN$
WHOLE:  CNST 0

