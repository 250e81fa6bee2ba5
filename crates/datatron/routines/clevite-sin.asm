; Sine and cosine of an angle in degrees, for the Datatron 205.
; The arithmetic is that of Donald Knuth's routine of 1960 for the Clevite Corporation.
; The coding is new. These are the unit's two constants; the code must follow.

        LOCN 1009
QUARTER: CNST 90.0
SCALE:  CNST -0.0027777778

