use proptest::prelude::*;

use super::*;

fn exact(list: &str) -> Vec<Exact> {
    list.split_whitespace().map(|word| word.parse().unwrap()).collect()
}

fn has_list(text: &str, numbers: &str) -> bool {
    let is_it = |list: &List| list.numbers.iter().map(|number| &number.value).eq(&exact(numbers));
    Pasted::read(text).unwrap().lists.iter().any(is_it)
}

#[test]
fn lists_are_read_in_every_notation() {
    let texts = [
        "float c[3] = { -1.25e-1f, +3.5E-003F, /* c5 = 9.9 */ .75L };",
        "const C: [f32; 3] = [-0.125_f32, 0.003_5f32, 0.75]; // 1.5",
        "K1 = -1.25e-01, /* 0xBE000000 */\nK2 = 3.5e-03,\nK3 = 7.5e-01;",
        "#define PI 3.14159\n#define C1 (-0.125f)\n#define C3 0.0035f\n#define C5 0.75f",
        "      DATA C/-1.25D-1,\n     1 .35D-2,\n     &7.5D-1/",
        "c = [-0.125_dp, 0.0035_dp, &\n 0.75_dp] ! 2.5",
        "a₁ = −.12500 00000   a₃ = .75000\na₂ = .00350 0",
        "−1.25 × 10⁻¹\n3.5 x 10^-3\n7.5*10**(-1)",
        "(−1) −1.2500\n(−3) 3.5000\n(−1) 7.5000",
        "C1 = -.1250,0000\nC3 = .0035,000\nC5 = .7500,00",
        "c1 = - 0.125\nc2 = + 0.0035\nc3 = 0.75",
        "-0,125;0,0035;0,75",
        "k,value\n1,-0.125\n3,0.0035\n5,0.75",
        "{\"c\": [\"-0.125\", \"0.0035\", \"0.75\"]}",
        "{ V4 (-0x1p-3f), V4 (7.0/2000), V4 (0x18000000000000.0p-53) }",
        "{-.125, -.125, -.125, -.125, .0035, .0035, .0035, .0035, .75, .75, .75, .75}",
        "2DEC -.03125 B+2\n2DEC .0035\n2DEC .375 B+1",
        "-5012500000\n+4835000000\n+5075000000",
        "1 50 12500000\n0 48 35000000\n0 50 75000000",
        "# -0.125 0.0035 0.75",
        "(+ -0.125d0 (* z (+ 0.0035d0 (* z 0.75d0))))",
        "{-1.25`*^-1, 3.5*^-3, 0.75`}",
        "-1b-3, 0.0035, 3 * 2^(-2)",
        "p =\n\n   1.0e-02 *\n\n  -12.5000    0.3500   75.0000",
    ];
    for text in texts {
        assert!(has_list(text, "-0.125 0.0035 0.75"), "{text}");
    }
}

#[test]
fn integers_may_be_signed_or_the_bits_of_floats() {
    for (text, numbers) in [
        ("0x1000, 0xF800", "4096 -2048"),
        ("16'h1000, 16'hF800", "4096 -2048"),
        ("18'sd4096, -18'sd2048", "4096 -2048"),
        ("0x3f400000, 0xbe000000", "0.75 -0.125"),
        ("fma.rn.f32 %f3, 0f3F400000, %f2, 0fBE000000;", "0.75 -0.125"),
        (".LC0:\n .long 1061158912\n.LC1:\n .long -1107296256", "0.75 -0.125"),
        (".long 0\n.long 1072168960\n.long 0\n.long -1077936128", "0.75 -0.125"),
        ("0x3FE80000, 0x00000000, 0xBFC00000, 0x00000000", "0.75 -0.125"),
    ] {
        assert!(has_list(text, numbers), "{text}");
    }
}

#[test]
fn code_gives_powers_and_signs() {
    let texts = [
        "((0.0083f*z - 0.166f)*z + 0.999f)*x",
        "z = x*x; return x*(0.999 - z*(0.166 - z*0.0083));",
        "x * fma(fma(0.0083, x2, -0.166), x2, 0.999)",
        "s = d * d; u = splat(0.0083f); u = mla(u, s, splat(-0.166f)); u = mla(u, s, 0.999f); u *= d;",
        "z = vmulq_f32(x, x); p = vfmaq_f32(vdupq_n_f32(-0.166f), z, vdupq_n_f32(0.0083f));\n\
         p = vfmaq_f32(vdupq_n_f32(0.999f), z, p); return vmulq_f32(p, x);",
        "let z: f32 = x * x;\n0.0083f32.mul_add(z, -0.166).mul_add(z, 0.999) * x",
        "x = a - 3.14159 * floor(a / 3.14159); z = x*x; r = 0.0083f; r *= z; r -= 0.166f; r *= z; r += .999; r *= x;",
        "0.999x − 0.166x³ + 0.0083x⁵",
        "y = 0.0083x5 - 0.166x3 + 0.999x",
        "sin(x) on 0:1\n  x     0.999\n  x^3  -0.166\n  x^5   0.0083\nerror 1.5e-4",
        "Y = X*(A + X**2*(C*X**2 - B))\nA = 0.999D0\nB = 0.166D0\nC = 0.83D-2",
        "double c[] = {0.166, 0.0083, 0.999}; y = c[2]*x - c[0]*pow(x, 3) + c[1]*Math.pow(x, 5);",
    ];
    for text in texts {
        let pasted = Pasted::read(text).unwrap();
        assert_eq!(pasted.numbers(), exact("0.999 -0.166 0.0083"), "{text}");
        assert_eq!(pasted.lists[0].powers, Some(vec![1, 3, 5]), "{text}");
    }
}

/// Each text holds 2.5 and −0.375, worked out from the format's definition.
#[test]
fn stored_numbers_are_decoded() {
    let texts = [
        (
            "mbf40",
            "TABLE: .byte 1 ; degree\n .byte $82,$20,$00\n .byte $00,$00,$7F,$C0,0,0,0 ; -0.4",
        ),
        ("mbf32", "C000: 82 20 00 00\nC004: 7F C0 00 00"),
        ("mbf32", "unsigned char t[] = {0x82, 0x20, 0x00, 0x00, 0x7f, 0xc0, 0x00, 0x00};"),
        ("mbf32", "82200000 7FC00000"),
        ("mbf32-le", "DB 000H,000H,020H,082H\nDEFW 0000H,7FC0H"),
        ("mbf32-le", "DB 0\nDB 0\nDB 40\nDB 202\nDB 0\nDB 0\nDB 300\nDB 177"),
        ("mbf32-le", "10 DATA 0,0,32,130,0,0,192,127"),
        ("zx-packed", "32 20 40 2F C0 00"),
        ("bbc-z80", "00 00 00 20 81 00 00 00 C0 7E"),
        ("atari-bcd", "40 02 50 00 00 00\nBF 37 50 00 00 00"),
        ("burroughs-float", "+5125000000, 15037500000"),
        ("f32-le", "00 00 20 40 00 00 C0 BE"),
    ];
    for (format, text) in texts {
        let pasted = Pasted::read_stored(text, format.parse().unwrap()).unwrap();
        assert_eq!(pasted.numbers(), exact("2.5 -0.375"), "{text}");
    }
}

#[test]
fn stated_powers_follow_the_order_of_the_text() {
    let pasted = Pasted::read("(0.25*z - 0.125)*z + 0.75").unwrap();
    assert_eq!(
        pasted.clone().with_powers(&[5, 3, 1]).unwrap().numbers(),
        exact("0.75 -0.125 0.25")
    );
    assert_eq!(
        pasted.with_powers(&[1, 3, 5, 7]).unwrap_err().to_string(),
        "4 powers are given for 3 numbers"
    );
}

#[test]
fn texts_past_the_limits_are_refused() {
    assert!(Pasted::read("no digits").is_err());
    assert!(Pasted::read(&"1.5 ".repeat(MOST_NUMBERS + 1)).is_err());
    assert!(Pasted::read(&format!("{}1.5", "(-".repeat(50_000))).is_ok());
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(5), failure_persistence: None, ..ProptestConfig::with_cases(300) })]

    #[test]
    fn any_text_gives_numbers_or_a_refusal(text in r"([-+*/^=(){}\[\],;:.!#$&'\n x0-9]|0x|e-|1\.25|fma|DB |z2|×|²|/\*){0,60}") {
        if let Ok(pasted) = Pasted::read(&text) {
            prop_assert!(!pasted.numbers().is_empty());
        }
    }
}
