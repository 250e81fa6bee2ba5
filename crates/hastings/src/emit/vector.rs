//! The kernels of the `hastings-trig` crate: Rust that is generic over a vector of lanes.
//!
//! A routine is cut at its one branch. The usual arm and all that follows become vector code, and
//! the arm for huge arguments becomes ordinary Rust, which the crate runs a lane at a time.

use super::action::{Action, Real, Whole};
use super::code::{self, Code, indent};
use super::head;
use super::languages::rust::Rust;
use super::printer::section::{Section, section, steps_between};
use super::printer::{Arm, Body, Dialect, Operation};
use crate::build;
use crate::routine::{Node, Op, Program, Routine, Type, Value, passes};
use crate::{Error, Result};

const COMMAND: &str = "hastings build --trig-kernels crates/hastings-trig/src/generated";

/// The generated sources of the `hastings-trig` crate, each as a file's name and its text.
///
/// This serves the workspace's own upkeep, and is no part of the stable interface.
#[doc(hidden)]
pub fn trig_kernels() -> Result<Vec<(String, String)>> {
    let mut index = code::comment(
        "//!",
        &format!("The kernels. Do not edit them: they are written by `{COMMAND}`."),
    );
    index.extend(["", "#![allow(clippy::approx_constant, clippy::eq_op)]", ""].map(String::from));
    let mut files = Vec::new();
    for mut routine in build::sine::trig::routines()? {
        routine.about.command = Some(COMMAND.into());
        index.push(format!("pub(crate) mod {};", routine.name()));
        files.push((format!("{}.rs", routine.name()), kernel(&routine)?));
    }
    files.push(("mod.rs".into(), index));
    Ok(files.into_iter().map(|(name, lines)| (name, lines.join("\n") + "\n")).collect())
}

/// A program's branch on `limit < |x|`.
struct Cut {
    limit: Value,
    merges: Vec<Value>,
    rare: Vec<Value>,
    usual: Vec<Value>,
}

impl Cut {
    /// There is none unless the steps outside the rare arm can all be done in lanes.
    fn of(program: &Program) -> Option<Self> {
        let branch = program.plan().into_iter().find_map(|node| match node {
            Node::Branch(branch) => Some(branch),
            Node::Step(_) => None,
        })?;
        let test = &program[branch.condition];
        let (Op::Less, &[limit, size]) = (test.op, &test.operands[..]) else { return None };
        let arm = |place: usize| {
            branch.merges.iter().map(|&merge| program[merge].operands[place]).collect()
        };
        let cut = Self { limit, rare: arm(1), usual: arm(2), merges: branch.merges };

        let outputs = [&cut.usual, program.results()].concat();
        let in_lanes = steps_between(program, &cut.merges, &outputs)
            .into_iter()
            .all(|step| has_vector_form(program, step));
        let on_size = program[size].op == Op::Abs && program[size].operands == [Program::ARGUMENT];
        (in_lanes && on_size && program.constant(limit).is_some()).then_some(cut)
    }
}

/// Whether the crate's `Lanes` can do a step. Its only test is of a lane's lowest bit.
fn has_vector_form(program: &Program, value: Value) -> bool {
    let step = &program[value];
    let last =
        |value: Value| program[value].operands.last().and_then(|&last| program.constant(last));
    let first = step.operands[0];
    let fills_lane = step.ty.width() == program.argument_type().width();
    match step.op {
        Op::NotEqual => {
            last(value) == Some(0) && program[first].op == Op::And && last(first) == Some(1)
        }
        Op::Add | Op::And | Op::Xor | Op::Select | Op::Bitcast => fills_lane,
        Op::Sub | Op::Mul | Op::Fma | Op::Neg | Op::Abs => fills_lane && step.ty.is_float(),
        Op::Shl => fills_lane && last(value).is_some(),
        _ => false,
    }
}

fn kernel(routine: &Routine) -> Result<Vec<String>> {
    let program = &passes::guarded(&routine.program)?;
    let cut = Cut::of(program)
        .ok_or_else(|| Error::unmet(format!("{} has no vector form", routine.name())))?;
    let float = program.argument_type();
    let (carried, results) = (cut.merges.len(), program.results().len());

    let mut scalar = Rust::with_library("libm::");
    let mut huge = section(program, &mut scalar, &[], &cut.rare);
    for (code, &value) in huge.results.iter_mut().zip(&cut.rare) {
        if program[value].ty != float {
            *code = Code::call(&format!("{float}::from_bits"), &[code]);
        }
    }
    let limit = section(program, &mut scalar, &[], &[cut.limit]);
    let mut vector = Vector { float, scalar };
    let reduce = section(program, &mut vector, &[], &cut.usual);
    let mut finish = section(program, &mut vector, &cut.merges, program.results());
    finish.lines.splice(
        ..0,
        [format!("let [{}] = from_reduction;", finish.parameters.join(", ")), String::new()],
    );

    let mut lines = Vec::new();
    for paragraph in head::paragraphs(routine) {
        let quoted =
            paragraph.starts_with(' ').then(|| format!("Written by `{}`.", paragraph.trim()));
        lines.extend(code::comment("//!", &quoted.unwrap_or(paragraph)));
    }
    lines.extend(
        ["", "use crate::kernel::Kernel;", "use crate::lanes::Lanes;", ""].map(String::from),
    );
    lines.extend(limit.constants);
    lines.extend(["", "pub(crate) struct Routine;", ""].map(String::from));
    lines.push(format!("impl Kernel<{float}, {carried}, {results}> for Routine {{"));
    let generic = format!("<V: Lanes<Element = {float}>>");
    let items = [
        vec![format!("const LIMIT: {float} = {};", limit.results[0])],
        function(true, &format!("reduce{generic}(x: V) -> [V; {carried}]"), reduce),
        function(false, &format!("reduce_huge(x: {float}) -> [{float}; {carried}]"), huge),
        function(
            true,
            &format!("finish{generic}(x: V, from_reduction: [V; {carried}]) -> [V; {results}]"),
            finish,
        ),
    ];
    lines.extend(indent(items.join(&String::new())));
    lines.push("}".into());
    Ok(lines)
}

/// Vector code must be inlined, to take on its caller's instruction set.
fn function(in_lanes: bool, signature: &str, body: Section) -> Vec<String> {
    let results: Vec<&str> = body.results.iter().map(|code| code.text.as_str()).collect();
    let mut lines = Vec::from_iter(in_lanes.then(|| "#[inline(always)]".to_owned()));
    lines.push(format!("fn {signature} {{"));
    let array = match results.join(", ") {
        short if short.len() <= 88 => vec![format!("[{short}]")],
        _ => [
            vec!["[".into()],
            indent(results.iter().map(|result| format!("{result},"))).collect(),
            vec!["]".into()],
        ]
        .concat(),
    };
    lines.extend(indent(body.lines.into_iter().chain(array)));
    lines.push("}".into());
    lines
}

/// The steps that have a vector form. Floats and their bits share one type.
struct Vector {
    float: Type,
    scalar: Rust,
}

impl Vector {
    /// Spreads a constant over the lanes. Named constants are in capitals.
    fn spread(&self, ty: Type, code: &Code) -> Code {
        if !code.literal && !code.text.starts_with(char::is_uppercase) {
            code.clone()
        } else if ty.is_float() {
            Code::call("x.splat", &[code])
        } else {
            Code::atom(format!("x.splat({}::from_bits({code}))", self.float))
        }
    }
}

impl Dialect for Vector {
    fn is_reserved(&self, name: &str) -> bool {
        self.scalar.is_reserved(name)
    }

    fn supports(&self, ty: Type) -> bool {
        ty.width() == self.float.width()
    }

    fn literal(&mut self, ty: Type, bits: u64) -> Code {
        self.scalar.literal(ty, bits)
    }

    fn operation(&mut self, operation: &Operation) -> Code {
        let &Operation { action, last, .. } = operation;
        let operands: Vec<Code> =
            operation.operands.iter().map(|code| self.spread(last, code)).collect();
        let (first, rest) = (&operands[0], Vec::from_iter(&operands[1..]));
        match action {
            Action::Select => first.method("if_odd", &rest),
            Action::Real(Real::Fma) => first.method("mul_add", &rest),
            Action::Real(Real::Abs) => first.method("abs", &rest),
            Action::Real(Real::Neg) => first.prefixed("-"),
            Action::Real(Real::Arithmetic(sign)) | Action::Whole(Whole::Bitwise(sign)) => {
                first.infix(sign, rest[0])
            }
            Action::Whole(Whole::Arithmetic(_)) => first.method("add_bits", &rest),
            Action::Whole(Whole::Shl) => first.infix("<<", &operation.operands[1]),
            // `has_vector_form` admits no more but a bit cast and a test of the lowest bit.
            _ => first.clone(),
        }
    }

    fn declare(&mut self, name: &str, ty: Type, code: &Code, constant: bool) -> String {
        self.scalar.declare(name, ty, code, constant)
    }

    fn table(&mut self, name: &str, ty: Type, length: usize) -> [String; 2] {
        self.scalar.table(name, ty, length)
    }

    fn branch(&mut self, test: &Code, names: &[(String, Type)], arms: [Arm; 2]) -> Vec<String> {
        self.scalar.branch(test, names, arms)
    }

    fn finish(&mut self, name: &str, head: Vec<String>, body: Body) -> Vec<String> {
        self.scalar.finish(name, head, body)
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn the_committed_kernels_are_those_generated() {
        let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../hastings-trig/src/generated");
        let files = trig_kernels().unwrap();
        for (name, text) in &files {
            let committed = fs::read_to_string(format!("{folder}/{name}")).unwrap_or_default();
            assert!(
                committed.lines().eq(text.lines()),
                "{name} is stale: run `{COMMAND}`, then see docs/trig.md"
            );
        }
        assert_eq!(fs::read_dir(folder).unwrap().count(), files.len(), "{folder} has other files");
    }

    fn compiled<T: hastings_trig::Float>(name: &str, x: T) -> Vec<T> {
        macro_rules! unit {
            ($($module:ident)?) => {
                match name.splitn(3, '_').last().unwrap() {
                    "sincos" => <[T; 2]>::from(hastings_trig$(::$module)?::sin_cos_of(x)).into(),
                    "fast_sincos" => <[T; 2]>::from(hastings_trig::fast$(::$module)?::sin_cos_of(x)).into(),
                    "fast_sin" => vec![hastings_trig::fast$(::$module)?::sin_of(x)],
                    _ => vec![hastings_trig::fast$(::$module)?::cos_of(x)],
                }
            };
        }
        match name.split('_').nth(1).unwrap() {
            "radians" => unit!(),
            "degrees" => unit!(degrees),
            _ => unit!(turns),
        }
    }

    #[test]
    fn the_crate_gives_the_bits_of_the_interpreter() {
        for routine in build::sine::trig::routines().unwrap() {
            let (name, ty) = (routine.name(), routine.program.argument_type());
            let anywhere =
                (1..2000u64).map(|n| n.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - ty.width()));
            let near = (-1000..1000).map(|n| ty.nearest(f64::from(n) * 0.377));
            let limits = [20, 40].map(|power| ty.nearest((1u64 << power) as f64));
            for bits in
                anywhere.chain(near).chain(limits).filter(|&bits| ty.to_f64(bits).is_finite())
            {
                let results: Vec<u64> = match ty {
                    Type::F32 => compiled(name, f32::from_bits(bits as u32))
                        .iter()
                        .map(|y| y.to_bits().into())
                        .collect(),
                    _ => compiled(name, f64::from_bits(bits)).iter().map(|y| y.to_bits()).collect(),
                };
                assert_eq!(
                    results,
                    routine.program.run(bits).unwrap()[..results.len()],
                    "{name} at {bits:#x}"
                );
            }
        }
    }
}
