//! C99.

mod companions;
mod frame;
mod halves;
mod integers;
mod names;

pub(in crate::emit) use companions::{Companion, header, self_test};
use frame::Needs;
pub(super) use names::constant_name;
pub(in crate::emit) use names::is_in_library;

use crate::emit::action::{Action, Real};
use crate::emit::code::{self, Binding, Code, Helpers, indent, shape};
use crate::emit::printer::{self, Arm, Body, Dialect, Operation, Parameter};
use crate::emit::{HalfType, Options};
use crate::routine::{Program, Type};

/// Tables of so many bytes in all are kept in an AVR's flash. The smallest has 128 bytes of RAM.
const LEAST_FLASH_BYTES: usize = 64;

pub(in crate::emit) struct C {
    helpers: Helpers,
    needs: Needs,
    inline: bool,
    half: HalfType,
    in_flash: bool,
}

/// The type that holds a value within a function.
pub(in crate::emit) fn type_name(ty: Type) -> String {
    match ty {
        Type::Bool => "bool".into(),
        Type::F64 => "double".into(),
        _ if ty.is_float() => "float".into(),
        _ => format!("{}int{}_t", if ty.is_signed() { "" } else { "u" }, ty.width()),
    }
}

/// The type in which a value is passed.
pub(in crate::emit) fn passed_type(ty: Type, half: HalfType) -> String {
    match (ty, half) {
        (Type::F16, HalfType::Native) => "_Float16".into(),
        (Type::Bf16, HalfType::Native) => "__bf16".into(),
        (Type::F16 | Type::Bf16, HalfType::Bits) => type_name(Type::U16),
        _ => type_name(ty),
    }
}

/// A function's result, name and parameters. `outputs` names its results, if there are two.
pub(in crate::emit) fn signature(
    name: &str,
    parameters: &[(String, Type)],
    (outputs, ty): (&[String], Type),
    half: HalfType,
) -> String {
    let t = passed_type(ty, half);
    let inputs = parameters.iter().map(|(x, ty)| format!("{} {x}", passed_type(*ty, half)));
    let listed: Vec<_> = inputs.chain(outputs.iter().map(|y| format!("{t} *{y}"))).collect();
    format!("{} {name}({})", if outputs.is_empty() { &t } else { "void" }, listed.join(", "))
}

fn cast(ty: Type, code: &Code) -> Code {
    Code::new(format!("({}){}", type_name(ty), code.within(Binding::Prefix)), Binding::Prefix)
}

impl C {
    pub(in crate::emit) fn new(name: &str, program: &Program, options: &Options) -> Self {
        let mut needs = Needs::default();
        program.steps().iter().for_each(|step| needs.note(step.ty));
        let sizes = program.tables().iter().map(|t| t.entries.len() * t.ty.width() as usize / 8);
        Self {
            helpers: Helpers::new(format!("{name}_")),
            in_flash: !needs.doubles && sizes.sum::<usize>() >= LEAST_FLASH_BYTES,
            needs,
            inline: options.inline,
            half: options.half_type,
        }
    }

    /// Defines a helper, whose `signature` has `@` for its name, and calls it.
    fn helper(
        &mut self,
        note: &str,
        name: &str,
        signature: &str,
        body: &str,
        on: &[&Code],
    ) -> Code {
        self.helpers.call(name, &format!("{note}static inline {signature}\n{{\n{body}\n}}"), on)
    }

    /// A value of one C type, read as another.
    fn union(&mut self, name: &str, [f, t]: [&str; 2], a: &Code) -> Code {
        self.needs.stdint = true;
        let body =
            format!("    const union {{ {f} from; {t} to; }} pun = {{ v }};\n    return pun.to;");
        self.helper("", name, &format!("{t} @({f} v)"), &body, &[a])
    }

    fn pun(&mut self, from: Type, to: Type, a: &Code) -> Code {
        self.union(&code::bitcast_name(from, to), [&type_name(from), &type_name(to)], a)
    }

    fn float(&mut self, op: Real, operation: &Operation) -> Code {
        let (&Operation { name, ty, .. }, (a, b)) = (operation, operation.ends());
        let operands = &operation.all()[..];
        let mut library = |name: &str| {
            self.needs.math = true;
            Code::call(&format!("{name}{}", if ty == Type::F64 { "" } else { "f" }), operands)
        };
        let rounded = match op {
            Real::Neg => return a.prefixed("-"),
            Real::Abs => return library("fabs"),
            Real::CopySign | Real::Floor | Real::Trunc => return library(name),
            Real::Rem => return library("fmod"),
            Real::Round if ty == Type::F64 => return library("rint"),
            Real::Round => {
                self.needs.math = true;
                return self.helper("", "round", "float @(float v)", ROUND, operands);
            }
            Real::Fma if shape(ty).is_some() => return self.narrow_fma(ty, operands),
            Real::Fma => {
                self.needs.fused[usize::from(ty == Type::F64)] = true;
                library(name)
            }
            Real::Call if name == "gamma" => library("tgamma"),
            Real::Sqrt | Real::Call => library(name),
            Real::Div => a.infix("/", b),
            Real::Arithmetic(sign) => a.infix(sign, b),
        };
        self.narrowed(ty, rounded)
    }

    fn convert(&mut self, from: Type, to: Type, a: &Code) -> Code {
        if from.is_float() && to.is_integer() {
            let (t, limit) = (type_name(to), type_name(to).to_uppercase().replace("_T", ""));
            let least = if to.is_signed() { format!("{limit}_MIN") } else { "0".into() };
            // Both ends are powers of two, or zero, so a float holds them.
            let held = if from == Type::F64 { from } else { Type::F32 };
            let ends = [to.limits().0, to.limits().1 + 1];
            let [low, high] = ends.map(|end| self.literal(held, held.nearest(end as f64)));
            let body = format!(
                "    if (v > {low} && v < {high})
        return ({t})v;
    return v > 0 ? {limit}_MAX : v < 0 ? {least} : 0;"
            );
            let note = "// A plain cast is undefined for NaN and for values out of range.\n";
            let signature = format!("{t} @({} v)", type_name(held));
            self.helper(note, &format!("{held}_to_{to}"), &signature, &body, &[a])
        } else if shape(to).is_none() {
            self.needs.signed_shifts |= to.is_signed() && from.is_integer();
            cast(to, a)
        } else if from == Type::F64 || from.is_integer() && from.width() > 16 {
            self.narrowed_double(to, &if from.is_float() { a.clone() } else { cast(Type::F64, a) })
        } else {
            self.narrowed(to, if from.is_float() { a.clone() } else { cast(Type::F32, a) })
        }
    }

    fn bitcast(&mut self, from: Type, to: Type, a: &Code) -> Code {
        if shape(from).is_some() {
            let bits = self.half_to_bits(from, a);
            if to.is_signed() { self.convert(Type::U16, to, &bits) } else { bits }
        } else if shape(to).is_some() {
            self.half_from_bits(to, &if from.is_signed() { cast(Type::U16, a) } else { a.clone() })
        } else if from.is_float() || to.is_float() {
            self.pun(from, to, a)
        } else {
            self.convert(from, to, a)
        }
    }

    /// A selection by masks. Without AVX-512, gcc does not vectorise a `?:` that has floating-point
    /// work behind it, as that might trap.
    fn blend(&mut self, ty: Type, operands: [&Code; 3]) -> Code {
        let held = if shape(ty).is_some() { Type::F32 } else { ty };
        let (t, bits) = (type_name(held), Type::integer(held.width().max(32), false));
        let [a, b] = ["a", "b"].map(Code::atom).map(|v| match held.is_float() {
            true => self.pun(held, bits, &v),
            false => cast(bits, &v),
        });
        let mixed = Code::new(format!("({a} & mask) | ({b} & ~mask)"), Binding::Loose);
        let value = if held.is_float() { self.pun(bits, held, &mixed) } else { cast(held, &mixed) };
        let body =
            format!("    const {0} mask = 0u - ({0})test;\n    return {value};", type_name(bits));
        self.needs.stdbool = true;
        let (note, name) =
            ("// test ? a : b, in a form that vectorises.\n", format!("select_{held}"));
        self.helper(note, &name, &format!("{t} @(bool test, {t} a, {t} b)"), &body, &operands)
    }

    fn lookup(&mut self, ty: Type, table: &Code, index: &Code) -> Code {
        let entry = Code::atom(format!("{table}[{index}]"));
        if !self.in_flash {
            return entry;
        }
        self.needs.read_from_flash(ty);
        Code::call(&format!("{}read_{ty}", self.helpers.prefix), &[&entry])
    }

    /// The statement that makes an argument ready, if it needs one, and the parameter's own name.
    fn parameter(&mut self, x: &Parameter) -> (Option<String>, String) {
        let is_half = shape(x.ty).is_some();
        let is_renamed = is_half && self.half != HalfType::Float;
        let name = if is_renamed { format!("{}_half", x.name) } else { x.name.clone() };
        let statement = match x.is_used {
            false => Some(format!("(void){name};")),
            true => is_half.then(|| {
                let (value, t) = (self.taken(x.ty, Code::atom(&name)), "const float ");
                format!("{}{} = {value};", if is_renamed { t } else { "" }, x.name)
            }),
        };
        (statement, name)
    }
}

impl Dialect for C {
    fn is_reserved(&self, name: &str) -> bool {
        names::is_reserved(name)
    }

    fn is_taken(&self, name: &str, program: &Program) -> bool {
        is_in_library(name) && (self.inline || !names::replaces(name, program))
    }

    fn supports(&self, ty: Type) -> bool {
        !ty.is_decimal() && !ty.is_word()
    }

    fn constant_name(&self, name: &str) -> String {
        constant_name(name)
    }

    fn literal(&mut self, ty: Type, bits: u64) -> Code {
        let x = ty.to_f64(bits);
        self.needs.stdbool |= ty == Type::Bool;
        self.needs.math |= !x.is_finite();
        let infinite = |text| cast(ty, &Code::number(text));
        Code::number(match ty {
            Type::Bool => (bits != 0).to_string(),
            _ if x.is_nan() => return infinite("NAN"),
            _ if x.is_infinite() => {
                return infinite(if x < 0.0 { "-INFINITY" } else { "INFINITY" });
            }
            Type::F64 => code::float(ty, bits),
            _ if ty.is_float() => code::float(ty, bits) + "f",
            _ if ty.is_signed() && ty.to_int(bits) == ty.limits().0 => {
                format!("INT{}_MIN", ty.width())
            }
            Type::U32 | Type::U64 => code::integer(ty, bits) + "u",
            _ => code::integer(ty, bits),
        })
    }

    fn operation(&mut self, operation: &Operation) -> Code {
        let &Operation { action, name, ty, from, .. } = operation;
        let mut operands = operation.all();
        // A number takes its width from the other operand, unless that is a number too.
        let place = usize::from(action == Action::Select);
        let widened = cast(ty, operands[place]);
        let is_long = ty.is_integer() && ty.width() > 16 && (from == ty || place == 1);
        if is_long && operands[place..].iter().all(|operand| operand.literal) {
            operands[place] = &widened;
        }
        let (a, b) = (operands[0], operands[operands.len() - 1]);
        let blends = self.inline && self.needs.floats;
        match action {
            Action::Select if blends && ty != Type::Bool => self.blend(ty, [a, operands[1], b]),
            Action::And | Action::Or if blends => {
                let body =
                    format!("    return a {} b;", if action == Action::And { '&' } else { '|' });
                self.needs.stdbool = true;
                self.helper("", name, "bool @(bool a, bool b)", &body, &[a, b])
            }
            Action::Select => a.ternary(operands[1], b),
            Action::Lookup => self.lookup(ty, b, a),
            Action::Convert => self.convert(from, ty, a),
            Action::Bitcast => self.bitcast(from, ty, a),
            Action::Not => Code { binding: Binding::Loose, ..a.prefixed("!") },
            Action::And => a.infix("&&", b),
            Action::Or => a.infix("||", b),
            Action::Compare(sign) => a.infix(sign, b),
            Action::Extreme(extreme) => {
                let [test, u, v] = [extreme.test(), "a", "b"].map(Code::atom);
                let value =
                    if blends { self.blend(ty, [&test, &u, &v]) } else { test.ternary(&u, &v) };
                let (t, body) = (type_name(ty), format!("    return {value};"));
                let signature = format!("{t} @({t} a, {t} b)");
                self.helper("", &format!("{name}_{ty}"), &signature, &body, &[a, b])
            }
            Action::Real(op) => self.float(op, operation),
            Action::Whole(op) => self.integer(op, operation, [a, b]),
        }
    }

    fn declare(&mut self, name: &str, ty: Type, code: &Code, _: bool) -> String {
        self.needs.stdbool |= ty == Type::Bool;
        format!("const {} {name} = {code};", type_name(ty))
    }

    fn table(&mut self, name: &str, ty: Type, length: usize) -> [String; 2] {
        let place =
            if self.in_flash { format!(" {}ROM", self.helpers.prefix) } else { String::new() };
        [format!("static const {} {name}[{length}]{place} = {{", type_name(ty)), "};".into()]
    }

    fn branch(&mut self, test: &Code, names: &[(String, Type)], arms: [Arm; 2]) -> Vec<String> {
        self.needs.stdbool |= names.iter().any(|&(_, ty)| ty == Type::Bool);
        let variables = names.iter().map(|(name, ty)| format!("{} {name};", type_name(*ty)));
        variables.chain(printer::braced(&format!("({test})"), names, arms)).collect()
    }

    fn finish(&mut self, name: &str, mut head: Vec<String>, body: Body) -> Vec<String> {
        let Body { parameters, results, result_names, result_type, .. } = &body;
        let (mut lines, mut listed) = (Vec::new(), Vec::new());
        for x in parameters {
            let (statement, name) = self.parameter(x);
            lines.extend(statement);
            listed.push((name, x.ty));
        }
        lines.extend_from_slice(&body.lines);
        let outputs = if results.len() == 2 { &result_names[..] } else { &[] };
        for (place, result) in results.iter().enumerate() {
            let value = self.given(*result_type, result);
            lines.push(match outputs.get(place) {
                Some(output) => format!("*{output} = {value};"),
                None => format!("return {value};"),
            });
        }
        let linkage = if self.inline { "static inline " } else { "" };
        let opening =
            linkage.to_owned() + &signature(name, &listed, (outputs, *result_type), self.half);
        let function = [opening, "{".into()].into_iter().chain(indent(lines)).chain(["}".into()]);

        let mut needs = self.needs.paragraph(self.inline);
        let mut types = parameters.iter().map(|x| x.ty).chain([*result_type]);
        if let Some(ty) = types.find(|&ty| shape(ty).is_some()) {
            let t = passed_type(ty, self.half);
            self.needs.stdint |= self.half == HalfType::Bits;
            needs += &match self.half {
                HalfType::Float => {
                    format!(" Each {ty} is held in a float, and rounded by a helper.")
                }
                HalfType::Bits => format!(" Each {ty} is passed as its bits, in a {t}."),
                HalfType::Native => format!(" Each {ty} is passed as a {t}, which C99 lacks."),
            };
        }
        head.extend([String::new(), needs]);
        let [before, after] = self.needs.frame(&self.helpers.prefix, self.inline);
        let definitions = std::mem::take(&mut self.helpers.definitions);
        let parts = [before, definitions, vec![function.collect::<Vec<_>>().join("\n")], after];
        let parts = parts.concat().into_iter().filter(|part| !part.is_empty());
        let mut text = code::comments("//", &head);
        text.extend(parts.flat_map(|part| [String::new(), part]));
        text
    }
}

const ROUND: &str = "#ifdef __AVR__
    // This library has no rint. From 2^23 on, every float is whole.
    return fabsf(v) < 8388608.0f ? copysignf((fabsf(v) + 8388608.0f) - 8388608.0f, v) : v;
#else
    return rintf(v);
#endif";
