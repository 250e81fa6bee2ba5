// a.rs
struct Pair { hi: f64, lo: f64 }
struct Turn(f64);
impl Turn {
    fn f(self) -> Self { let p = Pair { lo: 1.0, hi: self.0 }; force_eval!(p.hi); Self(p.hi - p.lo) }
}
