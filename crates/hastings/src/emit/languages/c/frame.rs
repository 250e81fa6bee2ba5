//! What stands round a C function: its headers, and the lines that keep a compiler from changing its
//! arithmetic or else stop the compilation.

use super::type_name;
use crate::routine::Type;

/// What the code has come to need.
#[derive(Default)]
pub(super) struct Needs {
    pub(super) math: bool,
    pub(super) stdbool: bool,
    pub(super) stdint: bool,
    pub(super) floats: bool,
    pub(super) doubles: bool,
    /// Whether it calls `fmaf`, and whether `fma`.
    pub(super) fused: [bool; 2],
    pub(super) signed_shifts: bool,
    /// The types of the tables that an AVR keeps in flash.
    in_flash: Vec<Type>,
}

impl Needs {
    /// Notes that a type is used.
    pub(super) fn note(&mut self, ty: Type) {
        self.stdint |= ty.is_integer();
        self.floats |= ty.is_float();
        self.doubles |= ty == Type::F64;
    }

    pub(super) fn read_from_flash(&mut self, ty: Type) {
        if !self.in_flash.contains(&ty) {
            self.in_flash.push(ty);
        }
    }

    /// The parts before the definitions, and those after. `prefix` begins every name defined.
    pub(super) fn frame(&self, prefix: &str, inline: bool) -> [Vec<String>; 2] {
        let headers = [
            ("float", self.floats),
            ("math", self.math),
            ("stdbool", self.stdbool),
            ("stdint", self.stdint),
        ];
        let used = headers.iter().filter(|(_, used)| *used);
        let includes: Vec<_> = used.map(|(header, _)| format!("#include <{header}.h>")).collect();
        let (mut before, mut after) = (vec![includes.join("\n")], Vec::new());
        if self.floats {
            before.push(self.refusals(inline));
            if inline {
                before.push(PROBE.replace('$', prefix));
            } else {
                before.push(STRICT.into());
                after.push(END_STRICT.into());
            }
        }
        before.extend(self.flash(prefix));
        [before, after]
    }

    /// An `#error` for each setting that a macro shows, and under which the results would be wrong.
    fn refusals(&self, inline: bool) -> String {
        let mut fast = "defined(__FAST_MATH__)".to_owned();
        if inline {
            // Elsewhere the pragmas undo these.
            fast += " || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__) \\\n    \
                     || defined(_M_FP_FAST)";
        }
        let mut refusals = vec![
            (fast, "this routine depends on exact rounding: compile it without -ffast-math"),
            (
                "defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__".into(),
                "this routine needs IEEE arithmetic: compile it without -ffinite-math-only",
            ),
            (
                "FLT_EVAL_METHOD != 0 && FLT_EVAL_METHOD != 16 && FLT_EVAL_METHOD != 32".into(),
                "each operation must round to its own type: on x86, use -msse2 -mfpmath=sse",
            ),
        ];
        if self.doubles {
            refusals.push((
                "DBL_MANT_DIG != 53".into(),
                "this routine needs a double of 64 bits: build it for f32 or for integers",
            ));
        }
        // Those two libraries multiply and add, unless the processor can fuse the two.
        let hardware = [("FMAF", 4), ("FMA", 8)].into_iter().zip(self.fused);
        for ((name, bit), _) in hardware.filter(|&(_, is_used)| is_used) {
            refusals.push((
                format!(
                    "(defined(__NEWLIB__) || defined(__AVR__)) && !defined(__FP_FAST_{name}) \\\n    \
                     && !(defined(__ARM_FEATURE_FMA) && (__ARM_FP & {bit}))"
                ),
                "this C library does not round fma once: build the routine without --fma",
            ));
        }
        let lines =
            refusals.iter().map(|(test, cause)| format!("if {test}\n#error \"{cause}\"\n#"));
        format!("#{}endif", lines.collect::<Vec<_>>().join("el"))
    }

    /// The macros that keep tables out of an AVR's scarce RAM.
    fn flash(&self, prefix: &str) -> Option<String> {
        let (mut avr, mut others) = (String::new(), String::new());
        for &name in &self.in_flash {
            let c_type = type_name(name);
            let read = match name.width() {
                _ if name.is_float() => "pgm_read_float(&(entry))",
                8 => "pgm_read_byte(&(entry))",
                16 => "pgm_read_word(&(entry))",
                32 => "pgm_read_dword(&(entry))",
                _ => {
                    "((uint64_t)pgm_read_dword((const uint32_t *)&(entry) + 1) << 32 \\\n    \
                      | pgm_read_dword(&(entry)))"
                }
            };
            avr += &format!("#define {prefix}read_{name}(entry) (({c_type}){read})\n");
            others += &format!("#define {prefix}read_{name}(entry) (entry)\n");
        }
        (!avr.is_empty()).then(|| {
            format!(
                "#ifdef __AVR__\n#include <avr/pgmspace.h>\n#define {prefix}ROM PROGMEM\n{avr}\
                 #else\n#define {prefix}ROM\n{others}#endif"
            )
        })
    }

    /// What the head says of the compiler.
    pub(super) fn paragraph(&self, inline: bool) -> String {
        let mut needs = String::from("C99.");
        if self.floats {
            needs += if inline {
                " The compiler may fuse a product with a sum, but must not reorder arithmetic or \
                 flush subnormals to zero."
            } else {
                " Each operation must round once, to nearest, in its own type, and subnormals must \
                 not be flushed to zero."
            };
            needs += " The lines below see to what they can, or stop the compilation.";
        }
        if self.fused.contains(&true) {
            needs += " It calls fma, which is quick only in hardware (on x86-64, compile with \
                      -mfma), and which newlib and avr-libc do not round once in software.";
        }
        if self.signed_shifts {
            needs += " Signed integers must shift and narrow in two's complement, as is usual.";
        }
        needs
    }
}

/// No macro of clang's shows `-funsafe-math-optimizations`, but its effect can be seen.
const PROBE: &str = "#ifdef __GNUC__
// If the compiler cancels v here, the link fails, and this name says why.
void $needs_no_unsafe_math_optimizations(void);
__attribute__((used)) static void $probe(float v)
{
    if (__builtin_constant_p((v + 1) - v))
        $needs_no_unsafe_math_optimizations();
}
#endif";

/// Under `-ffp-contract=fast` clang fuses whatever the pragma says, unless operations may trap. On
/// some processors it ignores `float_control`, so contraction is restored by itself.
const STRICT: &str = r#"#if defined(__clang__)
#pragma clang diagnostic push
#pragma clang diagnostic ignored "-Wignored-pragmas"
#pragma float_control(precise, on, push)
#pragma clang fp contract(off) reassociate(off) exceptions(maytrap)
#elif defined(__GNUC__)
#pragma GCC push_options
#pragma GCC optimize("fp-contract=off", "no-unsafe-math-optimizations")
#elif defined(_MSC_VER)
#pragma float_control(precise, on, push)
#pragma fp_contract(off)
#else
#pragma STDC FP_CONTRACT OFF
#endif"#;

const END_STRICT: &str = "#if defined(__clang__)
#pragma STDC FP_CONTRACT DEFAULT
#pragma float_control(pop)
#pragma clang diagnostic pop
#elif defined(__GNUC__)
#pragma GCC pop_options
#elif defined(_MSC_VER)
#pragma float_control(pop)
#endif";
