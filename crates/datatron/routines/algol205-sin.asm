; Sine and cosine of an angle in radians, for the Datatron 205.
; The arithmetic is that of Tom Sawyer's reconstruction of the Algol library, after Knuth.
; The coding is new. These are the unit's two constants; the code must follow.

        LOCN 1009
QUARTER: CNST 1.5707963
SCALE:  CNST -0.15915494

