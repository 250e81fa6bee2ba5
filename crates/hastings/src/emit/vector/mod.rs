//! Rust that is generic over the vector types of `hastings-lanes`: a user's module, and the kernels of
//! `hastings-math` and `hastings-trig`.
//!
//! A branch becomes a test of all the lanes at once. Its usual arm is always run. Its rare arm is run
//! if any lane needs it, and its values are then put into just those lanes.

mod dialect;
#[cfg(test)]
mod tests;

use dialect::Vector;

use super::code::{self, indent};
use super::{head, printer};
use crate::function::Facts;
use crate::routine::{Builder, Function, Node, Op, Program, Routine, Type, Value, passes};
use crate::{Error, Result, build};

const COMMAND: &str = "hastings build --trig-kernels crates/hastings-trig/src/generated";
/// The entries of a table that is looked up in a register, and not a lane at a time.
const SHORT_TABLE: usize = 8;

/// The generated sources of the `hastings-trig` crate, each as a file's name and its text.
///
/// This serves the workspace's own upkeep, and is no part of the stable interface.
#[doc(hidden)]
pub fn trig_kernels() -> Result<Vec<(String, String)>> {
    let mut index = code::comment(
        "//!",
        &format!("The kernels. Do not edit them: they are written by `{COMMAND}`."),
    );
    index.push(String::new());
    let mut files = Vec::new();
    for routine in build::sine::trig::routines()? {
        let routine = routine.with_command(COMMAND);
        index.push(format!("pub(crate) mod {};", routine.name()));
        files.push((format!("{}.rs", routine.name()), math_kernel(&routine, routine.name())?));
    }
    files.push(("mod.rs".into(), index.join("\n") + "\n"));
    Ok(files)
}

/// A kernel by itself, for a function of this name in one of the workspace's crates.
pub(crate) fn math_kernel(routine: &Routine, name: &str) -> Result<String> {
    let mut lines = code::comments("//", &head::of_function(routine, name, false));
    lines.extend(
        ["", "use hastings_lanes as lanes;", "", "pub(crate) struct Routine;"].map(String::from),
    );
    lines.extend(kernel(routine)?);
    Ok(lines.join("\n") + "\n")
}

/// A module whose functions are called `name`, `name_in_place` and `name_of`.
pub(super) fn module(routine: &Routine, name: &str) -> Result<String> {
    let (program, t) = (&routine.program, routine.program.argument_type());
    if !fits_lanes(program) {
        return Err(Error::bad_input("only a routine in f32 or f64 runs on vector types")
            .with_help("build it with --format f32 or --format f64"));
    }
    let mut head = head::of_function(routine, &format!("{name}_of"), false);
    head.extend([
        String::new(),
        "This module needs the crate `hastings-math`. It runs on AVX-512, AVX2, NEON or none, as the \
         processor allows, and gives the same bits on all."
            .into(),
    ]);
    let arguments = dialect::arguments(program);
    let outputs = [&["output"][..], &["sines", "cosines"]][program.results().len() - 1];
    let list = |names: &[&str], form: &dyn Fn(&str) -> String| {
        names.iter().map(|name| form(name)).collect::<Vec<_>>()
    };
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    let slices = list(&arguments, &|x| format!("{x}: &[{t}]"));
    let given = list(&arguments, &|x| format!("Some({x})"));
    let targets = list(outputs, &|y| format!("{y}: &mut [{t}]"));
    let but_first = |first: String, all: &[String]| [&[first], &all[1..]].concat().join(", ");
    let (outputs, later_outputs) = (outputs.join(", "), list(outputs, &|y| y.to_owned()));
    let (result, taken) = if targets.len() == 1 {
        (t.to_string(), "[0]")
    } else {
        (format!("({t}, {t})"), ".into()")
    };
    let allow = "#[allow(dead_code, non_snake_case)]";
    let functions = format!(
        "
use hastings_math::lanes;

/// Writes the result for each argument. It panics if the slices differ in length.
{allow}
pub fn {name}({}, {}) {{
    lanes::apply::<Routine, _, _, _>([{}], [{outputs}]);
}}

/// The same, writing over the arguments.
{allow}
pub fn {name}_in_place({}) {{
    lanes::apply::<Routine, _, _, _>([{}], [{}]);
}}

/// The same for one value.
{allow}
#[must_use]
pub fn {name}_of({}) -> {result} {{
    lanes::apply_once::<Routine, _, _, _>([{}]){taken}
}}

struct Routine;",
        slices.join(", "),
        targets.join(", "),
        given.join(", "),
        but_first(format!("values: &mut [{t}]"), &[&slices[..], &targets[1..]].concat()),
        but_first("None".into(), &given),
        but_first("values".into(), &later_outputs),
        list(&arguments, &|x| format!("{x}: {t}")).join(", "),
        arguments.join(", "),
    );
    Ok([code::comments("//", &head), vec![functions], kernel(routine)?].concat().join("\n") + "\n")
}

/// Whether a program's arguments and results are all `f32` or all `f64`, and a lane can hold each step.
pub(crate) fn fits_lanes(program: &Program) -> bool {
    let ty = program.argument_type();
    let is_held = |ty: Type| ty.is_integer() || matches!(ty, Type::F32 | Type::F64 | Type::Bool);
    ty.is_float()
        && [program.steps()[program.arity() - 1].ty, program.result_type()] == [ty; 2]
        && program.steps().iter().all(|step| is_held(step.ty))
        && program.exits().is_empty()
}

/// The implementation of `Kernel` for a type called `Routine`.
fn kernel(routine: &Routine) -> Result<Vec<String>> {
    let divides =
        |step: &crate::routine::Step| step.ty.is_integer() && matches!(step.op, Op::Div | Op::Rem);
    let program = match routine.program.steps().iter().any(divides) {
        true => passes::guarded(&routine.program)?,
        false => routine.program.clone(),
    };
    // The two arms of a branch may hold a mask in lanes of different widths.
    let program = &Builder::rewrite(&program, |b, step, operands| {
        (step.op == Op::Branch && step.ty == Type::Bool).then(|| b.op(Op::Select, operands))
    })?;
    let (t, arity, count) = (program.argument_type(), program.arity(), program.results().len());
    let mut dialect = Vector::new(program);
    let body = printer::body(program, &mut dialect, "run", ["first", "second"], false);
    let results: Vec<String> = body.results.iter().map(|y| dialect.spread(t, y).text).collect();
    let arguments = dialect::arguments(program);

    // A wide value takes two registers already, and a long table's lanes take general ones.
    let is_heavy = |&value: &Value| match program[value].op {
        Op::Lookup(table) => program.tables()[table].entries.len() > SHORT_TABLE,
        _ => program[value].ty.width() > t.width(),
    };
    let registers = if usual_steps(&program.plan()).iter().any(is_heavy) { 2 } else { 4 };
    let mut lines = vec![
        String::new(),
        "#[allow(clippy::all, clippy::pedantic, unused_parens, unused_variables)]".into(),
        format!("impl lanes::Kernel<{t}, {arity}, {count}> for Routine {{"),
        format!("    const REGISTERS: usize = {registers};"),
        format!("    const PASSES_NAN: bool = {};", passes_nan(routine)?),
        String::new(),
        "    #[inline(always)]".into(),
        format!(
            "    fn run<V: lanes::Lanes<Element = {t}>, const ALL: bool>([{}]: [V; {arity}]) -> Option<[V; {count}]> {{",
            arguments.join(", ")
        ),
    ];
    let wide = dialect.has_wide_lanes().then(|| {
        [
            "use lanes::Lanes as _;".into(),
            format!("let w = {}.widen();", arguments[0]),
            String::new(),
        ]
    });
    let last = format!("Some([{}])", results.join(", "));
    lines.extend(indent(indent(wide.into_iter().flatten().chain(body.lines).chain([last]))));
    lines.extend(["    }", "}"].map(String::from));
    Ok(lines)
}

/// The steps that are run when no lane is rare.
fn usual_steps(nodes: &[Node]) -> Vec<Value> {
    let steps = nodes.iter().flat_map(|node| match node {
        Node::Step(value) => vec![*value],
        Node::Branch(branch) => usual_steps(&branch.usual),
    });
    steps.collect()
}

/// Whether a NaN may come out though no lane is taken for rare. If none can, the results need no check.
///
/// A named function has no value only outside one interval, and its branches test for an interval
/// too. So some arguments at and beyond each possible end settle it.
fn passes_nan(routine: &Routine) -> Result<bool> {
    let (program, ty) = (&routine.program, routine.program.argument_type());
    let is_named = routine.about.functions.iter().all(|function| match function {
        Function::Formula(text) => text.parse().ok().as_ref().and_then(Facts::of).is_some(),
        _ => true,
    });
    if !is_named || program.arity() > 1 || routine.range().is_some() {
        return Ok(true);
    }
    let without_rare_arms = Builder::rewrite(program, |b, step, operands| match step.op {
        Op::Branch if step.ty.is_float() => {
            operands[1] = b.float(step.ty, 1.0);
            // The test of all the lanes takes a NaN for a large magnitude.
            if let (Op::Less, &[limit, size]) =
                (program[step.operands[0]].op, &program[step.operands[0]].operands[..])
                && program.constant(limit).is_some()
                && program[size].op == Op::Abs
            {
                let copies = b.operands_of(operands[0]);
                operands[0] = b.not(b.less_equal(copies[1], copies[0]));
            }
            None
        }
        _ => None,
    })?;
    let sizes = [0, 1, ty.nearest(1.0), ty.nearest(1.0) + 1, ty.nearest(ty.largest())];
    let sizes = sizes.into_iter().chain([f64::INFINITY, f64::NAN].map(|x| ty.nearest(x)));
    Ok(sizes.flat_map(|bits| [bits, bits ^ ty.sign_bit()]).any(|bits| {
        without_rare_arms.run(bits).map_or(true, |ys| ys.iter().any(|&y| ty.to_f64(y).is_nan()))
    }))
}
