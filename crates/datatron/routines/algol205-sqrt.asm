; Square root, for the Datatron 205.
; The arithmetic is that of Tom Sawyer's reconstruction of the Algol library, after Knuth.
; The coding is new. These are the library's two choices; the code must follow.

ODD:    DEFN 4            ; the guess's fourth digit is made odd, so it may be unnormalised
        LOCN 1005
MINUS:  CUB  9999         ; the library has nothing there

