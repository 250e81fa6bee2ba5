; Writes a line of text on tape, reads it back, and prints it. For the Burroughs 220.
        LOCN 100
        MIW  TEXT,1,1,10     ; one block of ten words, on tape unit 1
        MRW  1
        MRD  COPY,1,1
        CWF  BAND+28,12      ; load band 1 of output unit 2
        CWR  COPY+2,12       ; print through it, from the last word backwards
        HLT
TEXT:   CNST $BY WAY OF TAPE$
        LOCN 200
COPY:   LOCN 300
; Each word of this band prints five characters and skips a sign. Its other 26 words are zero.
BAND:   CNST 31111111111,31111111111,31111111111
