; The primes below 20, for the Burroughs 220.
        LOCN 100
NEXT:   IFL  N,00,1       ; add 1 to all ten digits of N
        CAD  N
        CFA  +20
        BCE  DONE
        CAD  +1
        STA  D
TRY:    IFL  D,00,1
        CAD  N
        CFA  D
        BCE  PRIME
        SRT  10
        DIV  D
        BZR  NEXT         ; no remainder
        BUN  TRY
PRIME:  SPO  N,1
        BUN  NEXT
DONE:   SPO  NEWLINE,1
        HLT
N:      CNST 1
NEWLINE: CNST $____|$
        FINI NEXT
