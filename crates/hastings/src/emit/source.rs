//! A routine written in a language, with the files that can go with it.

use super::languages::{self, c};
use super::printer::{self, Dialect};
use super::{HalfType, Language, Options, head, identifier, names};
use crate::approximation::Accuracy;
use crate::bound::fitted;
use crate::measure::Metric;
use crate::routine::{Op, Program, Routine, figure, passes};
use crate::{Error, Result};

/// The code of one routine.
#[derive(Clone, Debug)]
pub struct Source {
    routine: Routine,
    language: Language,
    options: Options,
    name: String,
    text: String,
    warnings: Vec<String>,
    /// False if the text is an array, or calls the maths library around the routine.
    is_routine: bool,
}

impl Source {
    /// Writes a routine. But for shaders and [`Options::inline`], the code gives the same bits as
    /// [`Routine::run`].
    pub fn new(routine: &Routine, language: Language, options: &Options) -> Result<Self> {
        let (mut routine, options) = (routine.clone(), options.clone());
        check_options(&routine, language, &options)?;
        let name = identifier::function(&routine, language, &options)?;
        let mut warnings = fitted::describe(&mut routine).warnings;
        let may_fuse = options.inline && passes::can_fuse(&routine.program);
        if may_fuse && !routine.claims.holds_fused {
            allow_fusing(&mut routine)?;
        }
        if language.is_shader() && routine.program.steps().iter().any(|step| step.op == Op::Fma) {
            let warning = format!(
                "{language} need not fuse fma, so no bound holds: build the routine without --fma"
            );
            routine.claims = Default::default();
            routine.claims.remarks.push(format!("WARNING: {warning}."));
            warnings.push(warning);
        }
        warnings.extend(head::flaws(&routine));
        if routine.program.steps().iter().any(|step| matches!(step.op, Op::Call(_))) {
            warnings
                .push("the code calls the maths library, so its last bits depend on that".into());
        }
        let text = match language.dialect(&name, &routine.program, &options) {
            _ if options.lanes && language == Language::Rust => {
                super::vector::module(&routine, &name)?
            }
            Some(mut dialect) => {
                check(&routine, language, &*dialect)?;
                let program = prepared(&routine.program, language, &options)?;
                let no_overflow =
                    routine.claims.no_overflow && program.argument_type().is_integer();
                let body = printer::body(
                    &program,
                    &mut *dialect,
                    &name,
                    names::results(&routine),
                    no_overflow,
                );
                dialect.finish(&name, head::of_function(&routine, &name, may_fuse), body).join("\n")
                    + "\n"
            }
            None if language == Language::Verilog => languages::verilog::write(&routine, &name)?,
            None => languages::datatron::write(&routine, language, options.name.as_deref())?,
        };
        Ok(Self { routine, language, options, name, text, warnings, is_routine: true })
    }

    /// Another text in the same language, which has no header and no self-test.
    pub(super) fn replaced(self, text: String, warnings: Vec<String>) -> Self {
        Self { text, warnings, is_routine: false, ..self }
    }

    fn require_routine(&self, flag: &str) -> Result<()> {
        match self.is_routine {
            true => Ok(()),
            false => {
                Err(Error::bad_input(format!("{flag} is not for an array, or a fit with maps"))
                    .with_help(format!("leave out {flag}")))
            }
        }
    }

    /// What it is written in.
    pub fn language(&self) -> Language {
        self.language
    }

    /// The routine, with only those claims that hold for this code.
    pub fn routine(&self) -> &Routine {
        &self.routine
    }

    /// The whole file.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// What the user should know besides.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// A C header that declares the function. That of an inline function has its definition.
    pub fn header(&self) -> Result<String> {
        self.require_routine("--header")?;
        require_c("--header", self.language)?;
        Ok(c::header(&self.companion()))
    }

    /// A program that checks the compiled function, prints `PASS` and exits with 0 if all is well.
    pub fn self_test(&self) -> Result<String> {
        self.require_routine("--self-test")?;
        if self.language == Language::Verilog {
            return languages::verilog::test_bench(&self.routine, &self.name);
        }
        require_c("--self-test", self.language)?;
        Ok(c::self_test(&self.companion()))
    }

    fn companion(&self) -> c::Companion<'_> {
        let Self { routine, options, name, text, .. } = self;
        c::Companion {
            routine,
            name,
            half: options.half_type,
            inline: options.inline.then_some(text),
        }
    }
}

fn require_c(flag: &str, language: Language) -> Result<()> {
    if language != Language::C {
        return Err(Error::bad_input(format!("{flag} is for C, not {language}"))
            .with_help(format!("leave out {flag}, or write C")));
    }
    Ok(())
}

fn check_options(routine: &Routine, language: Language, options: &Options) -> Result<()> {
    if options.inline {
        require_c("--inline", language)?;
    }
    if options.half_type != HalfType::Float {
        require_c("--half-type", language)?;
        let types = [routine.program.argument_type(), routine.program.result_type()];
        if !types.iter().any(|ty| ty.is_float() && ty.width() == 16) {
            return Err(Error::bad_input("--half-type is for a routine in f16 or bf16")
                .with_help("leave it out, or give such a --format"));
        }
    }
    Ok(())
}

/// Replaces the bounds of a routine by those that hold fused or not.
fn allow_fusing(routine: &mut Routine) -> Result<()> {
    let cure = "leave out --inline, or build the routine with --inline and a larger --max-error";
    if routine.claims.proved.is_none() && routine.claims.asked.is_none() {
        return Ok(());
    }
    let proved = crate::bound::of_routine(routine, true).map_err(|error| {
        Error::unmet(format!("no bound was found that holds if the compiler fuses: {error}"))
            .with_help(cure)
    })?;
    if let Some(asked) = &routine.claims.asked {
        let sizes = [Some(&proved.absolute), proved.ulp.as_ref(), proved.relative.as_ref()];
        let size = sizes[Metric::of(asked) as usize];
        if size.is_none_or(|size| size > Accuracy::size(asked)) {
            let bound = size.map_or("not bounded".into(), |size| {
                format!("bounded only by {}", figure(size, 4))
            });
            let message =
                format!("if the compiler fuses, the error is {bound}, and {asked} was asked for");
            return Err(Error::unmet(message).with_help(cure));
        }
    }
    (routine.claims.proved, routine.claims.parts) = (Some(proved), None);
    Ok(())
}

/// Refuses a routine that a language cannot express.
fn check(routine: &Routine, language: Language, dialect: &dyn Dialect) -> Result<()> {
    let steps = routine.program.steps();
    let refusal = |what: String, help: &str| {
        let message = format!("{} computes with {what}, which {language} lacks", routine.name());
        Err(Error::bad_input(message).with_help(help))
    };
    if let Some(ty) = steps.iter().map(|step| step.ty).find(|&ty| !dialect.supports(ty)) {
        let help = match routine.format() {
            _ if ty.is_word() => "write it as asm or tape",
            _ if ty.is_decimal() => "write it as python, which has decimal arithmetic",
            _ if ty.is_integer() && routine.range().is_none() => {
                "build it for a bounded range, as in --on -100:100"
            }
            _ => {
                "use a format of up to 32 bits, and give `build` or `fit` the language with --emit"
            }
        };
        return refusal(ty.to_string(), help);
    }
    let everywhere = "exp log log2 pow sin cos tan asin acos atan sinh cosh tanh";
    let mut calls =
        steps.iter().filter(|step| matches!(step.op, Op::Call(_)) && language != Language::C);
    if let Some(step) = calls.find(|step| !everywhere.split(' ').any(|name| name == step.op.name()))
    {
        return refusal(format!("C's `{}`", step.op.name()), "write it as c");
    }
    let mut fused = steps.iter().filter(|step| step.op == Op::Fma && !language.is_shader());
    if let Some(step) = fused.find(|step| !language.has_fma(step.ty.format())) {
        let what = format!("the fused multiply-add of {}", step.ty);
        return refusal(what, "build it without --fma");
    }
    if !routine.program.exits().is_empty() {
        return Err(Error::bad_input(format!(
            "a routine with error exits cannot be written as {language}"
        )));
    }
    Ok(())
}

/// The same function, in a form that the language's compilers cannot spoil.
fn prepared(program: &Program, language: Language, options: &Options) -> Result<Program> {
    let program = passes::guarded(program)?;
    if language.is_shader() {
        passes::with_fences(&passes::without_magic(&program)?)
    } else if options.inline {
        passes::without_short_branches(&program)
    } else {
        Ok(program)
    }
}
