//! Fused multiply-adds, intrinsics and wrappers, known by their names.

use super::{Node, Parser, is_type};

/// Functions whose result is no polynomial in their argument.
const OPAQUE: [&str; 16] = [
    "abs", "floor", "ceil", "round", "rint", "trunc", "frac", "sqrt", "sign", "exp", "log", "sin",
    "cos", "tan", "rcp", "recip",
];

impl Parser<'_> {
    /// Reads the arguments of a call, and guesses its meaning from its name.
    pub(super) fn call(&mut self, name: &str, receiver: Option<usize>) -> usize {
        let mut arguments = Vec::from_iter(receiver);
        while let Some(argument) = self.expression() {
            arguments.push(argument);
            if !self.eat(",") {
                break;
            }
        }
        if !self.eat(")") {
            return self.push(Node::Unknown);
        }
        let lower = name.to_ascii_lowercase();
        let has = |parts: &[&str]| parts.iter().any(|part| lower.contains(part));
        // Arm's intrinsics take the addend first; SLEEF's `vmla_vd_vd_vd_vd` does not.
        let arm = ["vfma", "vfms", "vmla", "vmls"].iter().any(|start| lower.starts_with(start))
            && !has(&["_v"]);
        match arguments[..] {
            [a, b, c] if has(&["fm", "fnm", "ml", "mad", "mul"]) => {
                let (a, b, c) = if arm { (b, c, a) } else { (a, b, c) };
                let product = self.multiply(a, b);
                if has(&["fnmadd", "neg", "nmadd"]) || (arm && has(&["fms", "mls"])) {
                    self.subtract(c, product)
                } else if has(&["sub", "fms"]) {
                    self.subtract(product, c)
                } else {
                    self.add(product, c)
                }
            }
            [a, b] if has(&["mul"]) => self.multiply(a, b),
            [a, b] if has(&["add"]) => self.add(a, b),
            [a, b] if has(&["sub"]) => self.subtract(a, b),
            [a, b] if has(&["pow"]) => self.raise(a, b),
            [a] if has(&["neg"]) => self.negate(a),
            [_] if has(&OPAQUE) => self.push(Node::Unknown),
            [a] if self.constant(a).is_some() || is_type(name) => a,
            [a] if has(&["sqr", "square"]) => self.multiply(a, a),
            // Mathematicians write x(1 + x(...)).
            [a] if name.len() == 1 && "xzt".contains(name) => {
                let factor = self.look_up(name);
                self.multiply(factor, a)
            }
            _ => self.push(Node::Unknown),
        }
    }
}
