//! Compiling and running many routines at once, in each language.

use std::fmt::Write;
use std::path::Path;
use std::process::Command;

use crate::emit::languages::c::passed_type;
use crate::emit::{HalfType, Language, Options, Source};
use crate::routine::tests::same;
use crate::routine::{Routine, Type};

/// A routine, and the bits of the arguments to try it on: in pairs, if it takes two.
pub(crate) type Case = (Routine, Vec<u64>);

/// A way to write code and to compile it.
#[derive(Clone)]
pub(super) struct Setting {
    pub(super) language: Language,
    pub(super) options: Options,
    /// The C compiler, with any flags of its own.
    pub(super) compiler: &'static str,
}

impl Setting {
    pub(super) fn of(language: Language) -> Self {
        Self { language, options: Options::default(), compiler: "cc" }
    }

    fn emitted(&self, routine: &Routine, name: &str) -> Option<String> {
        let options = Options { name: Some(name.into()), ..self.options.clone() };
        let code = Source::new(routine, self.language, &options).map(|code| code.text().to_owned());
        code.inspect_err(|error| assert!(error.to_string().ends_with("lacks"), "{error}")).ok()
    }

    /// The type as which a value crosses.
    fn crossing(&self, ty: Type) -> Type {
        let is_bits = self.options.half_type == HalfType::Bits && ty.width() == 16 && ty.is_float();
        if is_bits { Type::U16 } else { ty }
    }

    /// The statement that calls a function `count` times, and prints its results.
    fn call(&self, routine: &Routine, name: &str, count: usize) -> String {
        let program = &routine.program;
        let [from, to] =
            [program.argument_type(), program.result_type()].map(|ty| self.crossing(ty));
        let (arity, two) = (program.arity(), program.results().len() == 2);
        let kind = |ty: Type| if ty.is_float() { "real" } else { "whole" };
        let (get, put) = (format!("get_{}()", kind(from)), format!("put_{}", kind(to)));
        match self.language {
            Language::C => {
                let [f, t] = [from, to].map(|ty| passed_type(ty, self.options.half_type));
                let (read, given) = match arity {
                    1 => (format!("{f} u = {get};"), "u"),
                    _ => (format!("{f} u = {get}; {f} v = {get};"), "u, v"),
                };
                let call = match two {
                    true => format!("{t} a, b; {name}({given}, &a, &b); {put}(a); {put}(b);"),
                    false => format!("{put}({name}({given}));"),
                };
                format!("for (int i = 0; i < {count}; i++) {{ {read} {call} }}\n")
            }
            Language::Rust => {
                let puts = match two {
                    true => format!("{put}(y.0 as _); {put}(y.1 as _);"),
                    false => format!("{put}(y as _);"),
                };
                let given = format!("{get} as _,").repeat(arity);
                format!("for _ in 0..{count} {{ let y = code::{name}({given}); {puts} }}\n")
            }
            _ => format!("drive({name}, {count}, {arity}, '{from}', '{to}');\n"),
        }
    }

    /// What the calls print, given the file `arguments` in the folder.
    fn output(&self, folder: &Path, code: &str, calls: &str) -> String {
        let save = |name: &str, text: String| std::fs::write(folder.join(name), text).unwrap();
        match self.language {
            Language::C => {
                save("main.c", format!("{code}{C_DRIVER}{calls}}}\n"));
                let fused = if cfg!(target_arch = "x86_64") { "-march=native" } else { "-Wall" };
                let (cc, warnings) = (self.compiler, "-Wall -Wextra -Wpedantic -Wshadow -Werror");
                run(folder, &format!("{cc} -std=gnu99 -O2 {fused} {warnings} main.c -o built -lm"));
                run(folder, "built")
            }
            Language::Rust => {
                save("code.rs", format!("#![no_std]\n#![forbid(unsafe_code)]\n{code}"));
                save("main.rs", format!("{RUST_DRIVER}{calls}}}\n"));
                run(folder, "rustc --edition 2021 -D warnings --crate-type rlib code.rs");
                run(folder, "rustc --edition 2024 --extern code=libcode.rlib main.rs -o built");
                run(folder, "built")
            }
            Language::JavaScript => {
                save("main.js", format!("'use strict';\n{code}{JAVASCRIPT_DRIVER}{calls}"));
                run(folder, "node main.js")
            }
            language => {
                let drive = if language == Language::NumPy { NUMPY_DRIVER } else { PYTHON_DRIVER };
                save("main.py", format!("{code}{PYTHON_READER}{drive}{calls}"));
                run(folder, "python3 -W error main.py")
            }
        }
    }
}

/// Runs a command in a folder, and gives what it prints. `built` is a program there.
pub(crate) fn run(folder: &Path, command: &str) -> String {
    let mut words = command.split(' ');
    let program = words.next().unwrap();
    let program = if program == "built" { folder.join(program) } else { program.into() };
    let output = Command::new(program).args(words).current_dir(folder).output().unwrap();
    assert!(output.status.success(), "{command}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// Checks every routine in each language that has its types: C, Rust and Python for the same bits,
/// and the shaders for passing naga. Each language's compiler runs once.
pub(crate) fn assert_faithful(cases: &[Case]) {
    assert_faithful_in(cases, &[Language::C, Language::Rust, Language::Python].map(Setting::of));
    cases.iter().for_each(|(routine, _)| assert_shaders_pass(routine));
}

pub(super) fn assert_faithful_in(cases: &[Case], settings: &[Setting]) {
    let folder = tempfile::tempdir().unwrap();
    for setting in settings {
        let (mut code, mut calls, mut tried) = (String::new(), String::new(), Vec::new());
        let mut arguments = String::new();
        for (n, (routine, inputs)) in cases.iter().enumerate() {
            let name = format!("routine{n}");
            let Some(text) = setting.emitted(routine, &name) else { continue };
            code += &text;
            calls += &setting.call(routine, &name, inputs.len() / routine.program.arity());
            let ty = setting.crossing(routine.program.argument_type());
            inputs.iter().for_each(|&x| writeln!(arguments, "{}", passed(ty, x)).unwrap());
            tried.push((&routine.program, inputs, text));
        }
        std::fs::write(folder.path().join("arguments"), arguments).unwrap();
        let output = setting.output(folder.path(), &code, &calls);
        let mut results = output.split_whitespace();
        for (program, inputs, text) in tried {
            let ty = program.result_type();
            for x in inputs.chunks(program.arity()) {
                for wanted in program.run_on(x).unwrap() {
                    let got = returned(setting.crossing(ty), results.next().unwrap());
                    let shown = |bits| ty.show(bits);
                    assert!(
                        same(ty, got, wanted),
                        "{text}\nat {x:x?}: {}, not {}",
                        shown(got),
                        shown(wanted)
                    );
                }
            }
        }
    }
}

fn assert_shaders_pass(routine: &Routine) {
    for language in [Language::Glsl, Language::Wgsl] {
        if let Some(code) = Setting::of(language).emitted(routine, "routine") {
            assert_shader_passes(language, &code);
        }
    }
}

pub(super) fn assert_shader_passes(language: Language, code: &str) {
    use naga::valid::{Capabilities, ValidationFlags, Validator};
    let module = if language == Language::Wgsl {
        naga::front::wgsl::parse_str(code).map_err(|error| error.emit_to_string(code))
    } else {
        let shader = format!("#version 450\n{code}\nvoid main() {{}}\n");
        let parsed = naga::front::glsl::Frontend::default()
            .parse(&naga::ShaderStage::Fragment.into(), &shader);
        parsed.map_err(|error| error.emit_to_string(&shader))
    };
    let module = module.unwrap_or_else(|error| panic!("{code}\n{error}"));
    let checked = Validator::new(ValidationFlags::all(), Capabilities::all()).validate(&module);
    checked.unwrap_or_else(|error| panic!("{code}\n{error:?}"));
}

/// Binary floats cross as the bits of a double, integers as their own, and decimals as text.
fn passed(ty: Type, bits: u64) -> String {
    match ty {
        _ if ty.is_float() => ty.to_f64(bits).to_bits().to_string(),
        _ if ty.is_integer() => bits.to_string(),
        _ => ty.show(bits),
    }
}

fn returned(ty: Type, text: &str) -> u64 {
    if ty.is_decimal() {
        return ty.read(text.replace("-NaN", "NaN").as_str()).unwrap();
    }
    let n: i128 = text.parse().unwrap();
    if ty.is_integer() {
        assert!(n >= ty.limits().0 && (n <= ty.limits().1 || n >> 63 == 1), "{n} is no {ty}");
        return ty.wrap(n);
    }
    let x = f64::from_bits(n as u64);
    assert!(x.is_nan() || ty.to_f64(ty.nearest(x)) == x, "{x} is no {ty}");
    ty.nearest(x)
}

const C_DRIVER: &str = r#"
#include <stdio.h>
static FILE *file;
typedef union { double real; unsigned long long whole; } pun;
unsigned long long get_whole(void) { unsigned long long n; return fscanf(file, "%llu", &n) == 1 ? n : 0; }
double get_real(void) { return (pun){ .whole = get_whole() }.real; }
void put_whole(unsigned long long n) { printf("%llu\n", n); }
void put_real(double x) { put_whole((pun){ .real = x }.whole); }
int main(void) {
file = fopen("arguments", "r");
"#;

const RUST_DRIVER: &str = r#"
fn main() {
let text = std::fs::read_to_string("arguments").unwrap();
let lines = std::cell::RefCell::new(text.lines());
let get_whole = || lines.borrow_mut().next().unwrap().parse::<u64>().unwrap();
let get_real = || f64::from_bits(get_whole());
fn put_whole(n: i128) { print!("{n} "); }
fn put_real(x: f64) { put_whole(x.to_bits().into()); }
"#;

const PYTHON_READER: &str = r#"
import decimal, pathlib, struct
lines = pathlib.Path("arguments").read_text().split()[::-1]
def get(kind):
    x = lines.pop()
    if kind[0] in "iu":
        return int(x) - (kind[0] == "i") * (int(x) >> (int(kind[1:]) - 1) << int(kind[1:]))
    return decimal.Decimal(x) if kind[0] == "d" else struct.unpack("d", struct.pack("Q", int(x)))[0]
def put(y):
    print(struct.unpack("Q", struct.pack("d", y))[0] if isinstance(y, float) else y)
def each(results):
    return results if isinstance(results, tuple) else [results]
"#;

const PYTHON_DRIVER: &str = r#"
def drive(routine, count, arity, kind, _):
    for _ in range(count):
        for y in each(routine(*[get(kind) for _ in range(arity)])):
            put(y)
"#;

/// The first call is made again with plain numbers.
const NUMPY_DRIVER: &str = r#"
def drive(routine, count, arity, kind, to):
    given = [get(kind) for _ in range(count * arity)]
    results = each(routine(*[given[n::arity] for n in range(arity)]))
    assert all(y.dtype.name[0] + str(8 * y.itemsize) == to.replace("bf16", "f32") for y in results), routine
    for alone, among in zip(each(routine(*given[:arity])), results):
        assert np.array_equal(alone, among[0], equal_nan=True), routine
    for row in zip(*[y.tolist() for y in results]):
        for y in row:
            put(y)
"#;

const JAVASCRIPT_DRIVER: &str = r#"
const lines = require("fs").readFileSync("arguments", "utf8").split("\n").reverse();
const view = new DataView(new ArrayBuffer(8));
function get(kind) {
    const n = BigInt(lines.pop()), width = Number(kind.slice(1));
    view.setBigUint64(0, n);
    if (kind.includes("f")) return view.getFloat64(0);
    const whole = kind[0] === "i" ? BigInt.asIntN(width, n) : n;
    return width === 64 ? whole : Number(whole);
}
function drive(routine, count, arity, kind, to) {
    const printed = [];
    for (let i = 0; i < count; i++) {
        for (const y of [routine(...Array.from({length: arity}, () => get(kind)))].flat()) {
            if (to.includes("f")) view.setFloat64(0, y);
            else if (Object.is(y, -0) || (typeof y === "bigint") !== to.endsWith("64")) throw routine.name;
            printed.push(to.includes("f") ? view.getBigUint64(0) : y);
        }
    }
    console.log(printed.join(" "));
}
"#;
