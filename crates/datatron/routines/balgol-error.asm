; The error routine that the BALGOL routines share, with their common work words.
; It prints a message and a name, and goes back to the address in B without halting.
; The original wrote to the card equipment's printer; this one types.

SHARED:
UNDEFINED:                ; the name is in R
        STR  NAME
        SPO  MESSAGE2,5
        BUN  FINISH
ILLDEFINED:               ; the name is in NAME
        SPO  MESSAGE1,5
FINISH: SPO  NAME,2
        CAD  LEFTOVER
        BUN  - 0

MESSAGE1: CNST $RESULT ILL-DEFINED FOR   $
MESSAGE2: CNST $RESULT UNDEFINED FOR     $
NAME:   CNST 0
        CNST $____|$      ; a new line
LEFTOVER: CNST 10         ; what the original's output routine happened to leave in A
Y:      CNST 0
Z:      CNST 0
ODD:    CNST 0
        FINI
