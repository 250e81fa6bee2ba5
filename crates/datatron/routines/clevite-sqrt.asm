; Square root, for the Datatron 205.
; The arithmetic is that of Donald Knuth's routine of 1960 for the Clevite Corporation.
; The coding is new. These are the library's two choices; the code must follow.

ODD:    DEFN 3            ; the guess's third digit is made odd, which normalises it
        LOCN 1005
MINUS:  HLT  8888

