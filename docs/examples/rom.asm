; The logarithm of Microsoft BASIC for the 6502
TABLE:  .byte 3
        .byte $7F,$5E,$56,$CB,$79
        .byte $80,$13,$9B,$0B,$64
        .byte $80,$76,$38,$93,$16
        .byte $82,$38,$AA,$3B,$20
